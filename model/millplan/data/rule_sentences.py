"""A rule read back as a sentence. The common shapes, such as a share, have their own words."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from millplan.common.arrays import Floats, Mask
from millplan.common.wording import format_number, listed
from millplan.data.naming import names_of, title
from millplan.data.period_phrases import DIGITS, amount, periods
from millplan.data.snapshot import Snapshot
from millplan.data.view import unit_at
from millplan.schema.families import FAMILIES, OVER, START_COUNT, UNDER
from millplan.schema.fields import Field
from millplan.schema.problems import Place
from millplan.schema.tables import PROJECT_TIMES, PROJECTS, RULE_TERMS, RULE_TIMES, RULES

MOST_TERMS, MOST_LIMITS = 4, 3


class Term(NamedTuple):
    """One quantity of a rule, with its weight in each period."""

    field: Field
    key: tuple[str, ...]
    record: int  # the id of the record that it is about
    weights: Floats

    @property
    def words(self) -> str:
        return quantity_words(self.field, self.key)

    @property
    def weight(self) -> float:
        """NaN unless it is the same in all periods."""
        return float(self.weights[0]) if np.ptp(self.weights) == 0 else math.nan

    @property
    def is_count(self) -> bool:
        return FAMILIES[self.field.weighs].whole

    def times(self, factor: float) -> "Term":
        return self._replace(weights=self.weights * factor)


def quantity_words(weight: Field, key: Sequence[str]) -> str:
    """What a rule's weight multiplies, such as "Coil sold". `key` is without the rule."""
    return f"{title(FAMILIES[weight.weighs].table, key)} {weight.label}"


def rule_sentence(data: Snapshot, rule: int) -> str:
    """What the rule with this id asks of a plan."""
    reading = _Reading(data, rule)
    if not reading.terms:
        return "It has no terms yet, so it limits nothing."
    return " ".join(filter(None, (reading.demand(), reading.penalties())))


def _terms(data: Snapshot, rule: int) -> list[Term]:
    terms = []
    for table in (each for each in RULE_TERMS if data.rows[each]):
        own = data.arrays(table)
        for line in np.flatnonzero(own.keys[:, 0] == rule):
            key = own.lines[line]
            for field in table.fields:
                if (weights := own[field.name][line] * own.exists[line]).any():
                    terms.append(Term(field, names_of(data, table, key)[1:], key[1], weights))
    return terms


class _Reading:
    """One rule's terms and limits, and the ways to say them."""

    def __init__(self, data: Snapshot, rule: int) -> None:
        rules, limits = data.records[RULES.name], data.arrays(RULE_TIMES)
        self._data, self._name = data, rules.name(rule)
        self._span = rules.cell(rule, "span") or "period"
        self._initial = rules.cell(rule, "initial")
        self._row = {name: limits[name][limits.line_of[rule,]] for name in RULE_TIMES.by_name}
        self._applies = np.ones(len(data.times), bool)
        self._applies[:1] = self._span != "change" or self._initial is not None
        self._low = np.where(self._applies, self._row["min"], -np.inf)
        self._high = np.where(self._applies, self._row["max"], np.inf)
        self._limited = np.isfinite(self._low) | np.isfinite(self._high)
        self.terms = _terms(data, rule)
        self._added = [each for each in self.terms if (each.weights >= 0).all()]
        self._deducted = [each.times(-1) for each in self.terms if (each.weights <= 0).all()]

    def demand(self) -> str:
        if not self._limited.any():
            return f"{self._subject()} has no limit yet."
        return self._only_if() or self._comparison() or f"{self._subject()} is {self._limits()}."

    def _counted(self) -> Mask | None:
        """The periods in which the terms count, if those are the same for all, and not all."""
        counted: Mask = self.terms[0].weights != 0
        is_shared = all(((each.weights != 0) == counted).all() for each in self.terms)
        return counted if is_shared and not counted.all() else None

    def penalties(self) -> str:
        ways = []
        for name, limit, way, change in (
            (OVER.price, self._high, "go over", "rise"),
            (UNDER.price, self._low, "fall short", "fall"),
        ):
            limited = np.isfinite(limit)
            if (soft := limited & ~np.isnan(self._row[name])).any():
                if self._span == "change":
                    way = f"{change} further" if limit[soft].any() else change
                when = "" if (soft == limited).all() else f" in {periods(self._data, soft)}"
                ways.append(f"{way}{when} at {amount(self._row[name][soft], self._unit(name))}")
        return f"But it may {', or '.join(ways)}." if ways else ""

    def _unit(self, field: str) -> str:
        return unit_at(self._data, Place(RULE_TIMES.name, (self._name,), field))

    def _subject(self) -> str:
        terms, counted = self.terms, self._counted()
        whole = self._sum(terms, counted)
        if counted is not None:
            whole += f" in {periods(self._data, counted)}"
        start = "" if self._initial is None else amount(self._initial, self._unit("min"))
        if self._span == "cumulative":
            return f"The total of {whole}" + (f", on top of {start}," if self._initial else "")
        if self._span == "change":
            start = f", from {start} before the plan," if start else ""
            return f"The change in {whole} from one period to the next{start}"
        if len(terms) > 1 and all(each.is_count and each.weight == 1 for each in terms):
            return f"The count of {listed([each.words for each in terms], MOST_TERMS)}"
        return whole

    def _sum(self, terms: Sequence[Term], said: Mask | None = None) -> str:
        """`said` is the periods in which the sentence says that all of them count."""
        shown = terms if len(terms) <= MOST_TERMS else terms[: MOST_TERMS - 1]
        text = ""
        for term in shown:
            counted, is_deducted = term.weights != 0, (term.weights <= 0).all()
            size = amount(term.weights[counted] * (-1 if is_deducted else 1))
            factor = "" if size == "1" else f"({size}) × " if " " in size else f"{size} × "
            some = said is None and not counted.all()
            when = f" (in {periods(self._data, counted)})" if some else ""
            text += f" {'-' if is_deducted else '+'} {factor}{term.words}{when}"
        rest = f" + {len(terms) - len(shown):,} more terms" if len(shown) < len(terms) else ""
        return text.removeprefix(" +").strip() + rest

    def _when(self, where: Mask) -> str:
        if self._span == "cumulative":
            return f"by the end of {periods(self._data, where)}"
        return f"in {periods(self._data, where)}"

    def _limits(self) -> str:
        low, high, unit = self._low, self._high, self._unit("min")
        pairs = dict.fromkeys(zip(low[self._limited], high[self._limited], strict=True))
        if self._span == "cumulative" and (counted := self._counted()) is not None:
            at_the_end = np.arange(len(counted)) == np.flatnonzero(counted)[-1]
            if (self._limited == at_the_end).all():  # the subject has named the periods
                return _between(*next(iter(pairs)), unit)
        if len(pairs) > MOST_LIMITS:
            sides = (
                (word, each, np.isfinite(each)) for word, each in (("least", low), ("most", high))
            )
            ranges = (
                f"at {word} {amount(limit[where], unit)} {self._when(where)}"
                for word, limit, where in sides
                if where.any()
            )
            return f"{' and '.join(ranges)}, depending on the period"
        return "; ".join(
            f"{_between(least, most, unit)} {self._when((low == least) & (high == most))}"
            for least, most in pairs
        )

    def _relation(self) -> str:
        """How the added terms compare with the deducted ones, if that is all that the rule says."""
        low, high = self._low[self._limited], self._high[self._limited]
        has_sides = self._added and self._deducted
        if not has_sides or len(self._added) + len(self._deducted) < len(self.terms):
            return ""
        relations = {"at most": (-np.inf, 0), "at least": (0, np.inf), "equal to": (0, 0)}
        fitting = (
            words
            for words, (least, most) in relations.items()
            if (low == least).all() and (high == most).all()
        )
        return next(fitting, "")

    def _comparison(self) -> str:
        """(1 − s) × A against s × B is A against the share s of A + B."""
        if self._span != "period" or not (relation := self._relation()):
            return ""
        left, right = self._added, self._deducted
        own, share = left[0].weight, right[0].weight
        is_even = all(each.weight == own for each in left)
        is_even &= all(each.weight == share for each in right)
        sides = self._sum(left), self._sum(right)
        if is_even and share < 1 and (own == 1 or math.isclose(own + share, 1, rel_tol=1e-12)):
            part = [each.times(1 / own) for each in left]
            whole = [*(part if own < 1 else []), *(each.times(1 / share) for each in right)]
            percent = format_number(100 * share, DIGITS)
            base = f"({self._sum(whole)})" if len(whole) > 1 else self._sum(whole)
            sides = self._sum(part), f"{percent}% of {base}"
        return f"{sides[0]} is {relation} {sides[1]} {self._when(self._limited)}."

    def _only_if(self) -> str:
        is_pair = len(self.terms) == 2 and all(each.is_count for each in self.terms)
        if not is_pair or self._relation() != "at most" or not self._limited.all():
            return ""
        (this,), (that,) = self._added, self._deducted
        if this.weight != 1 or not that.weight >= self._highest(this):
            return ""
        if self._span == "period":
            return f"{_happens(this)} only in a period in which {_happens(that)}."
        are_starts = this.field is that.field and this.field.name == "starts"
        if self._span == "cumulative" and are_starts and not self._initial:
            return f"{_happens(this)} only if {_happens(that)} then or earlier."
        return ""

    def _highest(self, count: Term) -> float:
        if FAMILIES[count.field.weighs].table is not PROJECT_TIMES:
            return 1.0
        own = self._data.arrays(PROJECT_TIMES)
        line = own.line_of[count.record,]
        underway = own["underway"][line].max() if count.field.name == "active" else 0.0
        return float(self._data.records[PROJECTS.name].column(START_COUNT.high)[line] + underway)


def _happens(count: Term) -> str:
    """Such as "Reline starts" or "Reline is in effect"."""
    label = count.field.label
    return count.words if label == "starts" else f"{count.words.removesuffix(label)}is {label}"


def _between(least: float, most: float, unit: str) -> str:
    if least == most:
        return f"exactly {amount(most, unit)}"
    if math.isinf(least) or math.isinf(most):
        return (
            f"at most {amount(most, unit)}"
            if most < math.inf
            else f"at least {amount(least, unit)}"
        )
    return f"between {amount(least)} and {amount(most, unit)}"
