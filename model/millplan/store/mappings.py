"""What a plan remembers of a user's own column and sheet names: what each stands for."""

from collections.abc import Iterable, Mapping

from millplan.schema.names import no_such, squeeze
from millplan.schema.problems import DataError
from millplan.store.planfile import PlanFile


def remembered(file: PlanFile) -> dict[str, str | None]:
    """Each name's key, field or table. None is a name to skip."""
    model = file.models.mapping
    with file.reading():
        return dict(model.select(model.name, model.target).order_by(model.id).tuples())


def remember(file: PlanFile, answers: Mapping[str, str | None]) -> None:
    """An answer replaces any earlier one for that name, however it was spelt."""
    if answers:
        with file.writing():
            pairs = (*remembered(file).items(), *answers.items())
            _store(file, {_identity(name): (name, target) for name, target in pairs}.values())


def forget(file: PlanFile, names: Iterable[str]) -> None:
    with file.writing():
        known = remembered(file)
        unwanted = {_identity(name): name for name in names}
        for stranger in unwanted.keys() - set(map(_identity, known)):
            raise DataError(no_such("remembered name", unwanted[stranger], known))
        _store(file, (each for each in known.items() if _identity(each[0]) not in unwanted))


def _identity(name: str) -> str:
    return squeeze(name) or name  # a column may be called # or %


def _store(file: PlanFile, pairs: Iterable[tuple[str, str | None]]) -> None:
    model = file.models.mapping
    model.delete().execute()
    for name, target in pairs:
        model.insert(name=name.encode(errors="replace").decode(), target=target).execute()
