"""Solving at many values of a number."""

import os
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple, Unpack

from millplan.api.plan import Plan
from millplan.checks.diagnose import refuse_faults
from millplan.data.view import Data, field_at
from millplan.exchange.csv_writing import DecimalMark, write_csv
from millplan.exchange.destinations import export_format
from millplan.exchange.export import write_results
from millplan.exchange.grid import Listing
from millplan.explain.phrases import cell_name
from millplan.explain.sensitivity.ranging import number_at
from millplan.files.writing import refuse_to_overwrite, replacing
from millplan.schema.numbers import BadValue
from millplan.schema.problems import DataError, FileError, Place
from millplan.schema.results import ResultField
from millplan.schema.values import read_value, write_value
from millplan.store.planfile import identify
from millplan.studies.batches import Answer, Batch, Variant, in_batches
from millplan.studies.running import Runner, RunOptions, runner_for

MOST_POINTS = 10_000


class SweepPoint(NamedTuple):
    """The result of solving at one value of a sweep."""

    value: float
    status: str
    objective: float | None
    watched: tuple[float | None, ...]
    reason: str | None = None  # the rule that the value breaks, if it breaks one


@dataclass(frozen=True)
class Sweep:
    """The objective and the watched results at each of several values of some cells.

    With `relative`, each value is a change as a fraction: -0.2 is 20% less.
    """

    label: str
    relative: bool
    watched: tuple[str, ...]
    points: tuple[SweepPoint, ...]

    def to_json(self) -> dict[str, Any]:
        points = [
            each._asdict() | {"watched": dict(zip(self.watched, each.watched, strict=True))}
            for each in self.points
        ]
        return {"label": self.label, "relative": self.relative, "points": points}

    def export(
        self,
        destination: str | os.PathLike[str],
        *,
        force: bool = False,
        decimal: DecimalMark = ".",
    ) -> None:
        """Writes the points as one CSV file, or as a workbook if the name ends in .xlsx."""
        path = Path(destination)
        refuse_to_overwrite(path, force)
        if path.is_file() and identify(path) is not None:
            raise FileError(f"{path} is a plan file. Choose another name for the points.")
        columns = ("change" if self.relative else "value", "status", "objective", *self.watched)
        rows = [(*point[:3], *point.watched) for point in self.points]
        if export_format(path, "sweep") == "xlsx":
            write_results(path, [Listing("sweep", columns, rows)], force)
            return
        with replacing(path) as scratch:
            write_csv(scratch, columns, rows, decimal)


def sweep(
    plan: Plan,
    places: Sequence[Place],
    values: Sequence[float],
    *,
    relative: bool = False,
    watch: Sequence[Place] = (),
    **options: Unpack[RunOptions],
) -> Sweep:
    """Sets the cells to each value in turn, or with `relative` changes them by it. None is saved.

    `watch` names results to report: with no period, their total. A stopped sweep has every point,
    and those that it did not reach have the status "stopped".
    """
    data = plan.data
    if not places or not 0 < len(values) <= MOST_POINTS:
        raise DataError(f"A sweep needs a cell, and from 1 to {MOST_POINTS:,} values.")
    places, watch = ([plan._known(each) for each in listed] for listed in (places, watch))
    for place in watch:
        if not isinstance(field_at(place)[1], ResultField):
            raise DataError(f"{place.field} is data. Watch a result, such as sold or used.")
    present = {place: _present(data, place, relative) for place in places}
    if not any(_takes_effect(data, place) for place in places):
        raise DataError(
            f"Every period has its own {label_of(places)}, so this would change nothing. Name a "
            "period, or give the ends as percentages."
        )
    variants = [variant_of(present, value, relative) for value in values]
    with runner_for(options) as runner:
        answers = run_variants(plan, data, variants, watch, runner)
    blank = (None,) * len(watch)
    points = tuple(
        SweepPoint(float(value), each.status, each.objective, each.watched or blank, each.reason)
        for value, each in zip(values, answers, strict=True)
    )
    return Sweep(label_of(places), relative, tuple(label_of([each]) for each in watch), points)


def _present(data: Data, place: Place, relative: bool) -> float:
    """Raises DataError unless the cell takes a number. A blank price can be given values."""
    field = field_at(place)[1]
    if relative or field.is_text or isinstance(field, ResultField):
        return number_at(data._data, place)
    return 0.0 if data.cell(place) == (None, "default") else number_at(data._data, place)


def _takes_effect(data: Data, place: Place) -> bool:
    """An every-period value counts only in the periods that have none of their own."""
    if place.time or not field_at(place)[0].timed:
        return True
    return any(data.cell(place._replace(time=each)).origin != "typed" for each in data.times)


def label_of(places: Sequence[Place]) -> str:
    lines = {place._replace(time=None) for place in places}
    if len(lines) > 1:
        return f"{places[0].field} of {len(lines):,} rows"
    place = places[0] if len(places) == 1 else lines.pop()
    return cell_name(place).removesuffix(" in every period")


def variant_of(present: dict[Place, float], value: float, relative: bool) -> Variant | str:
    """Or, if a field cannot have its new value, the reason."""
    variant = {}
    for place, now in present.items():
        field = field_at(place)[1]
        new = now * (1 + value) if relative else float(value)
        try:
            variant[place] = float(read_value(field, write_value(field, new)) or 0.0)
        except BadValue as fault:
            return str(fault)
    return variant


def run_variants(
    plan: Plan,
    data: Data,
    variants: Sequence[Variant | str],
    watch: Sequence[Place],
    runner: Runner,
) -> list[Answer]:
    refuse_faults(data._data)
    basis = plan._solving.basis_for(plan._session.case)
    if basis is None and len(variants) > 1:  # one cold solve, so that every batch starts warm
        basis = runner.run([Batch(data._data, None, whole=True)], "first solve")[0].basis
    valid = [each for each in variants if not isinstance(each, str)]
    found = iter(runner.run(in_batches(data._data, basis, valid, watch), "points"))
    return [
        Answer("invalid", reason=each) if isinstance(each, str) else next(found)
        for each in variants
    ]
