"""Why no plan keeps all the limits, and what would mend it."""

from itertools import islice

from millplan.checks.warnings.commitments import commitment_warnings
from millplan.common.wording import listed
from millplan.data.snapshot import Snapshot
from millplan.data.view import Data, field_at
from millplan.edits.varying import varied
from millplan.explain.infeasibility.bisection import least_easing, least_raise
from millplan.explain.infeasibility.conflict_search import ConflictSearch
from millplan.explain.infeasibility.elastic import ElasticProgram
from millplan.explain.infeasibility.relaxations import conditions_in, has_plan
from millplan.explain.infeasibility.releases import FewestReleases
from millplan.explain.infeasibility.repairs import Changes, Repairs
from millplan.explain.infeasibility.sentences import coefficient_notes, conflict_of, record_notes
from millplan.explain.phrases import lifting_words, name_of, repair_words
from millplan.explain.reoptimiser import Reoptimiser
from millplan.lp.builder import Model
from millplan.results.explanation import Explanation, Finding, Repair
from millplan.schema.families import VENDORED
from millplan.schema.fields import Measure, Relief
from millplan.schema.problems import Place
from millplan.solver.control import Stopped

MOST_CONFLICTS = 10
MOST_SINGLE_REPAIRS = 12
MOST_REPAIRS = 6
SOFT = Place("settings", (), "soft_capacities")


class InfeasibilityAnalysis:
    """The search for IISs and repairs. It keeps what it finds, so a stopped one has an answer."""

    def __init__(self, model: Model, reoptimiser: Reoptimiser) -> None:
        self._data, self._reoptimiser, self._control = model.data, reoptimiser, reoptimiser.control
        self._conflicts = search = ConflictSearch(model.data, reoptimiser)
        self._limits, exact = search.limits, search.elastic
        if search.is_mip:
            whole = reoptimiser.cold(search.model.integers)
            exact = ElasticProgram(search.model.program, search.limits, whole)
        self._repairs = Repairs(exact, self._mends)
        self._releases = FewestReleases(search.model, reoptimiser, self._mends)
        self._soft = self._more = False
        self._lifted: list[Repair] = []

    def explain(self, patience: float | None = None) -> Explanation:
        """The first repair is always sought. The rest gets `patience` seconds, if that is given."""
        control, stopped = self._control, ""
        try:
            control.report("looking for repairs")
            if not self._conflicts.violations.infeasible and not self._conflicts.is_mip:
                return Explanation(
                    "The limits miss each other by a rounding error. Loosen any that is meant to "
                    "be met exactly."
                )
            self._search(patience)
        except Stopped as stop:
            stopped = "It ran out of time." if control.remaining <= 0 else str(stop)
        return self._explanation(stopped)

    def _mends(self, changes: Changes) -> bool:
        return has_plan(varied(self._data, changes), self._reoptimiser)

    def _search(self, patience: float | None) -> None:
        search, repairs, control = self._conflicts, self._repairs, self._control
        search.find_linear(1)
        self._releases.search()
        repairs.keep(self._releases.changes)
        repairs.try_demands(None if search.is_mip else search.violations.give)
        repairs.try_anything()
        control.report("found a repair")
        if patience is not None:
            control.time_limit = control.elapsed + patience
        if not search.is_mip:
            repairs.try_kinds(search.violations.proof)
        search.find_linear(MOST_CONFLICTS - 1)
        self._more = search.has_more()
        search.narrow()

        control.report("looking for more repairs")
        members = [each.members for each in search.found]
        named = {place: value for each in members for place, value in each.items()}
        shared = [place for place in named if all(place in each for each in members)]
        numbers = self._limits.numbered(search.in_linear if search.linear else self._limits.every())
        if search.is_mip:
            repairs.try_kinds(self._limits.only(*(numbers[at] for at in named if at in numbers)))
        own = [each for each in shared if each in numbers and not field_at(each)[1].commits]
        for place in own[:MOST_SINGLE_REPAIRS]:
            self._try_limit(place, numbers[place])
        self._try_policies([[numbers[at] for at in each if at in numbers] for each in members])
        self._try_conditions(members)
        short = any(map(_is_capacity, shared))
        short |= bool((search.violations.proof & self._limits.where(Relief.CAPACITY)).any())
        if short and not self._data.setting("soft_capacities"):
            self._soft = self._mends({SOFT: 1.0})
        unexplained = any(each.keys() - named.keys() for each in repairs.found[:1])
        if unexplained and search.is_mip and search.linear and not self._more:
            search.find_whole()

    def _try_policies(self, conflicts: list[list[int]]) -> None:
        """What is the planner's own choice gives way in its conflicts, and demands in the rest."""
        limits = self._limits
        policies = limits.where(Relief.POLICY) | (limits.is_minimum & ~limits.is_demand)
        theirs = limits.only(*(at for each in conflicts if policies[each].any() for at in each))
        places = limits.numbered(theirs & policies).keys()
        if places and all(places.isdisjoint(each) for each in self._repairs.found):
            self._repairs.try_only(policies | (limits.is_demand & ~limits.is_given & ~theirs))

    def _try_limit(self, place: Place, number: int) -> None:
        """A maximum may also be a switch's big-M, which stands still in the elastic program."""
        limits, value = self._limits, float(self._limits.values[number])
        may_be_big_m = not (limits.is_minimum[number] or limits.field(number).kind.is_signed)
        if may_be_big_m and self._conflicts.model.indicators:
            typical = float(abs(limits.bounds[limits.is_demand]).max(initial=0.0)) or 1.0
            self._repairs.keep(least_raise(place, value, typical, self._mends))
        else:
            self._repairs.try_only(limits.only(number))

    def _try_conditions(self, conflicts: list[dict[Place, float]]) -> None:
        """Each that is in all the conflicts: in their periods, or else in every period."""
        lines = [[place._replace(time=None) for place in each] for each in conflicts]
        for line in dict.fromkeys(lines[0] if lines else ()):
            field = field_at(line)[1]
            if not (field.condition and field.eased and all(line in each for each in lines)):
                continue
            in_force = conditions_in(self._data).items()
            always = {at: value for at, value in in_force if at._replace(time=None) == line}
            named = {at: always[at] for each in conflicts for at in each if at in always}
            tries = [named] if named == always else [named, always]
            if field.measure is Measure.NONE:
                self._try_lifting(tries)
                continue
            eased = (least_easing(each, len(self._data.times), self._mends) for each in tries)
            self._repairs.keep(next(filter(None, eased), None))

    def _try_lifting(self, tries: list[dict[Place, float]]) -> None:
        """A condition that is no number gets its default. A blank goes where it is typed."""
        view = Data(self._data)
        for places in tries:
            field = field_at(next(iter(places)))[1]
            default = None if field.default is None else field.default_number
            inherited = {at for at in places if view.cell(at).origin == "inherited"}
            cells = [
                at._replace(time=None) if default is None and at in inherited else at
                for at in places
            ]
            if self._mends(changes := dict.fromkeys(cells, default)):
                before = {place: view.cell(place).value for place in changes}
                self._lifted.append(Repair(lifting_words(self._data, [*changes]), changes, before))
                return

    def _explanation(self, stopped: str) -> Explanation:
        data, view, search = self._data, Data(self._data), self._conflicts
        repairs = []
        releases = self._releases.changes
        others = sorted((each for each in self._repairs.found if each != releases), key=len)
        for after in list(filter(None, (releases, *others)))[:MOST_REPAIRS]:
            before = {place: float(view.cell(place).value or 0.0) for place in after}
            text = repair_words(data, before, after)
            text += _how_few(self._releases) if after is releases else ""
            repairs.append(Repair(text, after, before))
        repairs += self._lifted[:MOST_REPAIRS]
        found = search.found
        members = [place for each in found for place in each.members]
        notes: list[Finding | str] = [*record_notes(data, members)]
        notes += [each.message for each in islice(commitment_warnings(data), MOST_CONFLICTS)]
        for subsystem in search.linear:
            notes += coefficient_notes(search.model, subsystem.point)
        if self._soft:
            text = f"Buy extra capacity where it has a {VENDORED.price} (turn soft_capacities on)."
            repairs.append(Repair(text, {SOFT: 1.0}, {SOFT: 0.0}))
        else:
            notes += _soft_capacity_offer(data, repairs)
        if self._more:
            notes.append(
                f"There are more conflicts than these {MOST_CONFLICTS}. The repairs cover them all."
            )
        if stopped:
            notes.append(
                "The search stopped early, so there may be other conflicts and repairs. "
                f"{stopped} Give it a longer time limit to go on."
            )
        headline = "No plan can keep all the limits"
        if found and not search.linear:
            in_lots = any(field_at(each)[1].measure is Measure.LOT for each in members)
            how = " in whole batches and runs" if in_lots else " in whole numbers"
            tables = (field_at(each) for each in members)
            in_order = any(table.pairs or field.is_reference for table, field in tables)
            headline += ", whatever the order of its runs" if in_order else how
        headline += "."
        if len(found) > 1:
            count = f"{len(found)} or more" if self._more else len(found)
            headline += f" There are {count} separate conflicts."
        conflicts = tuple(conflict_of(data, each) for each in found)
        distinct = tuple(dict.fromkeys(notes))
        return Explanation(
            headline, conflicts, tuple(repairs), notes=distinct, complete=not stopped
        )


def _how_few(releases: FewestReleases) -> str:
    if len(releases.changes) == 1:
        return ""
    if releases.proven:
        return " No fewer will do."
    bound = f": it takes at least {releases.at_least:,}" if releases.at_least > 1 else ""
    return f" A short search could not prove that these are the fewest{bound}."


def _is_capacity(limit: Place) -> bool:
    return field_at(limit)[1].relief is Relief.CAPACITY


def _soft_capacity_offer(data: Snapshot, repairs: list[Repair]) -> list[Finding]:
    """Where more capacity would mend it, but has no price yet."""
    for repair in repairs:
        if all(map(_is_capacity, repair.changes)):
            costs = [place._replace(field=VENDORED.price) for place in repair.changes]
            unpriced = [place for place in costs if Data(data).cell(place).value is None]
            if unpriced:
                names = listed(list(dict.fromkeys(map(name_of, unpriced))))
                switch = "" if data.setting("soft_capacities") else ", and turn soft_capacities on"
                text = f"If extra capacity can be bought, give {names} a {VENDORED.price}{switch}."
                return [Finding(unpriced[0], None, text)]
    return []
