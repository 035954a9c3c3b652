"""Checking what a hedge is asked for: its cases, their weights, and the last shared period."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

from millplan.checks.diagnose import as_problems, faults
from millplan.common.wording import quoted, spans
from millplan.data.case_tree import CaseTree
from millplan.data.naming import time_id, time_names
from millplan.data.same_records import common_ids
from millplan.data.snapshot import Snapshot
from millplan.schema.names import no_such
from millplan.schema.problems import DataError
from millplan.schema.tables import SETTINGS, TIMES
from millplan.schema.values import format_value, read_numbers


@dataclass(frozen=True, eq=False)
class Request:
    """The cases of a hedge, as they were when it began. Their first `periods` are shared."""

    cases: list[int]
    names: list[str]
    data: list[Snapshot]
    probabilities: list[float]
    periods: int
    worst: bool

    @property
    def times(self) -> list[str]:
        return time_names(self.data[0])[: self.periods]

    def expected(self, values: list[float]) -> float:
        return math.fsum(p * each for p, each in zip(self.probabilities, values, strict=True))

    def is_current(self, tree: CaseTree) -> bool:
        return all(
            tree.has(case) and tree.name(case) == name and not data.changes_to(tree.data(case))
            for case, name, data in zip(self.cases, self.names, self.data, strict=True)
        )


def checked_request(
    tree: CaseTree, weights: Mapping[str, float | str], until: str, worst: bool
) -> Request:
    if not weights:
        raise DataError("A hedge needs cases, each with a weight, such as base=2 low=1 high=1.")
    cases = [tree.named(name) for name in weights]
    names, data = [tree.name(each) for each in cases], [tree.data(each) for each in cases]
    for name in (each for each in names if names.count(each) > 1):
        raise DataError(f"The case {name} is given twice. Give it once, with its whole weight.")
    sizes = [_weight(name, raw) for name, raw in zip(names, weights.values(), strict=True)]
    _refuse_mixed_weights(names, [str(each).strip() for each in weights.values()], sizes)
    for name, own in zip(names, data, strict=True):
        if broken := as_problems(own, faults(own)):
            raise DataError([replace(e, message=f"In case {name}: {e.message}") for e in broken])
    _refuse_other_periods(names, data)
    _refuse_other_settings(names, data)
    last = time_id(data[0], until)
    if last not in data[0].times:
        raise DataError(no_such("period", until, time_names(data[0])))
    shares = [each / max(sizes) for each in sizes]
    probabilities = [each / math.fsum(shares) for each in shares]
    return Request(cases, names, data, probabilities, data[0].times.index(last) + 1, worst)


def _weight(name: str, raw: float | str) -> float:
    text = str(raw).strip()
    (number,) = read_numbers([text.removesuffix("%")]) if isinstance(raw, str) else [float(raw)]
    if isinstance(number, str) or not 0 < number < math.inf:
        raise DataError(
            f"The weight of the case {name} is {quoted(text)}. Give a number above 0 for how "
            "likely it is, or leave the case out."
        )
    return number / 100 if text.endswith("%") else number


def _refuse_mixed_weights(names: list[str], texts: list[str], sizes: list[float]) -> None:
    """In base=50% low=25, the % was forgotten: low is not meant to be fifty times as likely."""
    if not any(text.endswith("%") for text in texts):
        return
    for name, text, size in zip(names, texts, sizes, strict=True):
        if size >= 1 and not text.endswith("%"):
            raise DataError(
                f"The weight of the case {name} is {text}, but others are percentages. Write all "
                "of them with %, or none."
            )


def _refuse_other_periods(names: list[str], data: list[Snapshot]) -> None:
    ids = common_ids(data)
    periods = [[e[TIMES.name][t] for t in own.times] for e, own in zip(ids, data, strict=True)]
    for name, own, theirs in zip(names, data, periods, strict=True):
        if theirs != periods[0]:
            first, other = (spans(time_names(e), range(len(e.times))) for e in (data[0], own))
            raise DataError(
                f"The case {name} has other periods than {names[0]}: {other} ({len(theirs)}), "
                f"against {first} ({len(periods[0])}). Give them the same periods in the same "
                f"order, or leave {name} out."
            )


def _refuse_other_settings(names: list[str], data: list[Snapshot]) -> None:
    for name, own in zip(names, data, strict=True):
        for field in (each for each in SETTINGS.fields if each.name != "name"):
            first, other = data[0].setting(field.name), own.setting(field.name)
            if first != other:
                first, other = (format_value(field, each) or "blank" for each in (first, other))
                raise DataError(
                    f"The case {name} has other settings than {names[0]}: its {field.name} is "
                    f"{other}, against {first}. Make them the same, or leave {name} out."
                )
