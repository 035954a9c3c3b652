"""Which reason a result has for being what it is."""

import math

from millplan.data.commitments import commitment_cell
from millplan.data.view import Data, field_at
from millplan.explain.phrases import limit_words, measured, name_of, periods
from millplan.explain.why.binding_limits import binding_rules
from millplan.explain.why.figures import Figures
from millplan.explain.why.perturbations import members_at
from millplan.explain.why.subjects import miss_of, missed_by, result_at, subject_of
from millplan.lp.builder import Model
from millplan.lp.facilities import why_capacities_are_hard
from millplan.results.result import Result
from millplan.schema import families as f
from millplan.schema.families import Family
from millplan.schema.fields import Measure, Role
from millplan.schema.problems import DataError, Place
from millplan.schema.results import RESULT_TABLES
from millplan.schema.tables import BLEND_SPECS, MATERIALS


def _is_near(amount: float, limit: float) -> bool:
    return math.isclose(amount, limit, rel_tol=1e-7)


class Why:
    """Says why one result of a plan is what it is."""

    def __init__(self, model: Model, result: Result, figures: Figures) -> None:
        self._model, self._result, self._figures = model, result, figures
        self._data, self._view = model.data, Data(model.data)

    def answer(self, asked: Place) -> str:
        return self._answer(asked) + self._figures.caveat

    def _answer(self, asked: Place) -> str:
        family, place = subject_of(asked)
        times = self._view.times
        if place.time is None and len(times) > 1:
            if family.measure is Measure.EVENTS:
                return self._over_all_periods(family, place)
            place = place._replace(time=self._period_for(asked, place))
        place = place._replace(time=place.time or times[0])
        if asked.table == BLEND_SPECS.name:
            return self._figures.worth_of_specification(asked._replace(time=place.time))
        for cell in (asked._replace(time=place.time), place):
            if (committed := self._view.commitment(cell)) is not None:
                words = limit_words(self._data, {commitment_cell(cell): committed}, capital=True)
                return f"{words}. {self._figures.worth_of_release(cell)}"
        amount = self._result.value(place)
        if amount is None:
            absent = f": {family.absent}" if family.absent else ""
            return f"{name_of(place)} does not exist in {place.time}{absent}."
        if family is f.BALANCE:
            return self._figures.worth_of_material(place)
        text = f"{self._fact(family, place, amount)} in {place.time}"
        text += self._reason(family, place, amount)
        if not amount and family.measure is Measure.EVENTS and (others := self._when(place)):
            text += f" {self._fact(family, place, sum(others.values()))}"
            text += f"{periods(self._data, others)} instead."
        rules = binding_rules(self._data, self._result, place).items()
        unnamed = dict(each for each in rules if limit_words(self._data, dict([each])) not in text)
        if unnamed:
            text += f" It counts in a limit that binds: {limit_words(self._data, unnamed)}."
        return text

    def _period_for(self, asked: Place, place: Place) -> str:
        """A record's field has no period, so it is told by the first in which it shows."""
        if not asked.field or field_at(asked)[0].timed:
            raise DataError("That differs from period to period. Ask about one of them.")
        if f.CLOSING.name in field_at(asked)[1].of:
            return self._view.times[-1]
        shows = [] if field_at(asked)[1].role is Role.OPENING else self._when(place)
        return next(iter(shows), self._view.times[0])

    def _fact(self, family: Family, place: Place, amount: float) -> str:
        words = family.some if amount else family.none
        return words.format(*place.key, amount=measured(self._data, place, amount, 6))

    def _when(self, place: Place) -> dict[str, float]:
        """The periods in which there is any, and how much."""
        amounts = {at: self._result.value(place._replace(time=at)) for at in self._view.times}
        return {time: amount for time, amount in amounts.items() if amount}

    def _over_all_periods(self, family: Family, place: Place) -> str:
        """Why something that happens now and then does, or never does."""
        when = self._when(place)
        total = sum(when.values())
        fact = self._fact(family, place, total)
        if when:
            return f"{fact}{periods(self._data, when)}. {self._figures.moved(place, -1, total)}"
        if not len(members_at(self._model, family, place)):
            return f"{fact} in any period{self._unpriced(family)}"
        return f"{fact} in any period. {self._figures.moved(place, 1, 0.0)}"

    def _typed(self, family: Family, place: Place, field: str) -> tuple[Place, float | None]:
        """A cell of the family's own table, and its number."""
        cell = place._replace(table=family.table.name, field=field)
        value = self._view.cell(cell).value if field else None
        return cell, value if isinstance(value, float) else None

    def _minimum(self, family: Family, place: Place) -> tuple[Place, float | None]:
        """The family's own, or for the last period's stock the closing one, if that is no less."""
        low, least = self._typed(family, place, family.low)
        if family is f.INVENTORY and place.time == self._view.times[-1]:
            closing = Place(MATERIALS.name, place.key, f.CLOSING.low)
            if (value := float(self._view.cell(closing).value or 0.0)) and value >= (least or 0.0):
                return closing, value
        return low, least

    def _unpriced(self, family: Family) -> str:
        return f", because it has no {family.price}. Enter one to make that possible."

    def _reason(self, family: Family, place: Place, amount: float) -> str:
        if family.misses:
            return self._reason_of_miss(family, place, amount)
        if given := family.field(Role.GIVEN):
            worth = self._figures.worth_of_material(result_at(f.BALANCE, place))
            return f", as the data says ({given}). {worth}"
        if family.yes_or_no:
            return f". {self._figures.moved(place, -1 if amount else 1, amount)}"
        price, value = self._typed(family, place, family.price)
        if family.price and value is None:
            return self._unpriced(family)
        if family.absent and not len(members_at(self._model, family, place)):
            return f", because {family.absent}."
        if family is f.VENDORED and (reason := why_capacities_are_hard(self._data)):
            return f", because {reason}."
        if reason := self._at_a_limit(family, place, amount):
            return reason
        if not amount and family.price:
            return self._figures.break_even(place, price, value or 0.0) + self._figures.arrival(
                family, place
            )
        if family.burden:
            return f". {self._figures.moved(place, -1, amount)}"
        (low, least), minimum = self._minimum(family, place), ""
        if least is not None and amount and _is_near(amount, least):
            minimum = f", its minimum ({low.field}), though lowering that alone would save nothing"
        elif missed := self._missed(family, place, family.low):
            minimum = f", {missed}"
        if family in self._model.variables and family is not f.VENDORED:
            held = self._figures.held_back(place, amount)
            return f"{minimum}. {held}{self._figures.most_to_pay(place)}"
        return minimum + self._with_room(family, place, amount)

    def _at_a_limit(self, family: Family, place: Place, amount: float) -> str:
        """Empty if it is at neither, or at a minimum that costs nothing."""
        low, least = self._minimum(family, place)
        if least is not None and (least or field_at(low)[1].kind.is_signed):
            missed = family in self._model.constraints and self._missed(family, place, family.low)
            if missed:
                return f", {missed}. {self._figures.worth_of_less(low, least)}".rstrip()
            if _is_near(amount, least) and (saving := self._figures.worth_of_less(low, least)):
                miss = miss_of(family, family.low)
                if miss and len(members_at(self._model, miss, place)):
                    return f", only to avoid its {miss.price} ({family.low}). {saving}"
                return f", only because it must ({low.field}). {saving}"
        high, most = self._typed(family, place, family.high)
        if most is None:
            return ""
        in_force, added = self._maximum(place, most)
        if _is_near(amount, in_force):
            reached = f"which is its limit ({family.high}){added}"
        elif amount < in_force:
            return ""
        elif not (reached := self._missed(family, place, family.high)):
            own = measured(self._data, high, in_force)
            reached = f"with extra capacity bought beyond its {own} ({family.high}){added}"
        worth = self._figures.worth_of_more(high, most)
        return f", {reached}. {worth}{self._figures.most_to_pay(place)}"

    def _maximum(self, place: Place, typed: float) -> tuple[float, str]:
        """The maximum with what the plan adds to it, and the words for that."""
        table = RESULT_TABLES[place.table]
        column = table.by_name[place.field or ""].raised_by
        added = self._result.value(place._replace(field=column)) if column else None
        if not (column and added):
            return typed, ""
        amount = f"{measured(self._data, place, abs(added))} {'added' if added > 0 else 'taken'}"
        return typed + added, f", counting {amount} {table.by_name[column].label}"

    def _missed(self, family: Family, place: Place, limit: str) -> str:
        """By how much a soft limit is missed, and at what price. Empty if it is not."""
        miss = miss_of(family, limit)
        amount = self._result.value(result_at(miss, place)) if miss else None
        if not (miss and amount):
            return ""
        price, value = self._typed(miss, place, miss.price)
        return (
            f"which misses its {limit} by {measured(self._data, place, amount, 6)}, at "
            f"{measured(self._data, price, value or 0.0)} ({miss.price})"
        )

    def _reason_of_miss(self, family: Family, place: Place, amount: float) -> str:
        limit, value = self._typed(family, place, family.misses)
        price, penalty = self._typed(family, place, family.price)
        field = field_at(limit)[1]
        if value is None or value == field.default:
            return f", because it has no {field.name}."
        if penalty is None:
            return f", because it has no {family.price}, so its {field.name} has to be kept."
        if amount:
            each = measured(self._data, price, penalty)
            return f", at {each} ({family.price}). {self._figures.moved(place, -1, amount)}"
        kept = f", because keeping its {field.name} costs no more than its {family.price}."
        reached = self._result.value(result_at(missed_by(family), place)) or 0.0
        if not _is_near(reached, value):
            return (
                f", because it is at {measured(self._data, limit, reached, 6)} of its own accord."
            )
        worth = (
            self._figures.worth_of_more if field.role is Role.UPPER else self._figures.worth_of_less
        )
        return f"{kept} {worth(limit, value)}".rstrip()

    def _with_room(self, family: Family, place: Place, amount: float) -> str:
        high, most = self._typed(family, place, family.high)
        if most is not None and most < math.inf:
            in_force, added = self._maximum(place, most)
            spare = measured(self._data, place, in_force - amount, 6)
            return f", with {spare} to spare{added}{self._figures.worth_of_room(high, most)}"
        low, least = self._typed(family, place, family.low)
        if least is not None and -math.inf < least < amount and field_at(low)[1].kind.is_signed:
            above = measured(self._data, place, amount - least, 6)
            return f", {above} above its {family.low}, and it has no {family.high}."
        return f", and it has no {family.high}."
