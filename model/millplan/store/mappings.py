"""What a plan remembers of a user's own column and sheet names: what each stands for."""

from collections.abc import Iterable, Mapping

from millplan.schema.names import fold, no_such
from millplan.schema.problems import DataError
from millplan.store.planfile import PlanFile


def remembered(file: PlanFile) -> dict[str, str | None]:
    """Each name's key, field or table. None is a name to skip."""
    model = file.models.mapping
    with file.reading():
        return dict(model.select(model.name, model.target).order_by(model.id).tuples())


def remember(file: PlanFile, answers: Mapping[str, str | None]) -> None:
    """An answer replaces any earlier one for that name, whatever its letter case."""
    if answers:
        with file.writing():
            pairs = (*remembered(file).items(), *answers.items())
            _store(file, {fold(name): (name, target) for name, target in pairs}.values())


def forget(file: PlanFile, names: Iterable[str]) -> None:
    with file.writing():
        known = remembered(file)
        unwanted = {fold(name): name for name in names}
        for stranger in unwanted.keys() - set(map(fold, known)):
            raise DataError(no_such("remembered name", unwanted[stranger], known))
        _store(file, (each for each in known.items() if fold(each[0]) not in unwanted))


def _store(file: PlanFile, pairs: Iterable[tuple[str, str | None]]) -> None:
    model = file.models.mapping
    model.delete().execute()
    for name, target in pairs:
        model.insert(name=name.encode(errors="replace").decode(), target=target).execute()
