"""Why no plan keeps all the limits, and what would mend it."""

from itertools import islice

import numpy as np

from millplan.common.wording import listed
from millplan.data.snapshot import Snapshot
from millplan.data.view import Data, field_at
from millplan.edits.varying import varied
from millplan.explain.infeasibility import mip_iis
from millplan.explain.infeasibility.elastic import ElasticProgram, Violations
from millplan.explain.infeasibility.iis import InfeasibleSubsystem, conflicts
from millplan.explain.infeasibility.repairs import Repairs
from millplan.explain.infeasibility.sentences import coefficient_notes, conflict_of
from millplan.explain.phrases import name_of, repair_words
from millplan.explain.reoptimiser import Reoptimiser
from millplan.lp.builder import Model
from millplan.lp.generate import generate
from millplan.results.explanation import Conflict, Explanation, Finding, Repair
from millplan.schema.families import VENDORED
from millplan.schema.fields import Relief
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
        # Conflicts are sought without whole numbers first: that is quicker, and usually enough.
        self._linear, exact = model, model
        if mip_iis.has_more_than_an_lp(model.data):
            self._linear = generate(mip_iis.relaxed(model.data))
            exact = generate(mip_iis.without_prices(model.data))
            reoptimiser = reoptimiser.cold()
        self._is_mip = bool(len(exact.integers))
        self._elastic = ElasticProgram(self._linear, reoptimiser)
        self._exact = self._elastic
        if self._is_mip:
            self._exact = ElasticProgram(exact, reoptimiser.cold(exact.integers))
        self._repairs = Repairs(self._exact)
        self._raises: list[dict[Place, float]] = []
        self._subsystems: list[InfeasibleSubsystem] = []
        self._mip_iis: mip_iis.MipIis | None = None
        self._soft = self._more = False

    def explain(self, patience: float | None = None) -> Explanation:
        """The first repair is always sought. The rest gets `patience` seconds, if that is given."""
        control, stopped = self._control, ""
        try:
            control.report("looking for repairs")
            violations = self._elastic.violations(np.ones(self._elastic.count, bool))
            if not violations.infeasible and not self._is_mip:
                return Explanation(
                    "The limits miss each other by a rounding error. Loosen any that is meant to "
                    "be met exactly."
                )
            self._search(violations, patience)
        except Stopped as stop:
            stopped = "It ran out of time." if control.remaining <= 0 else str(stop)
        return self._explanation(stopped)

    def _search(self, violations: Violations, patience: float | None) -> None:
        elastic, repairs, control = self._elastic, self._repairs, self._control
        search = conflicts(elastic, violations, control)
        self._subsystems += islice(search, 1)
        repairs.try_minimums(None if self._is_mip else violations.give)
        repairs.try_anything()
        control.report("found a repair")
        if patience is not None:
            control.time_limit = control.elapsed + patience
        if not self._is_mip:
            repairs.try_kinds(violations.proof)
        self._subsystems += islice(search, MOST_CONFLICTS - 1)
        self._more = next(search, None) is not None

        if self._subsystems:
            common = np.logical_and.reduce([each.limits for each in self._subsystems])
            in_all = np.flatnonzero(common).tolist()[:MOST_SINGLE_REPAIRS]
            shared = [elastic.place(each) for each in in_all]
        else:
            limits = self._exact.limits(np.ones(self._exact.count, bool))
            self._mip_iis = mip_iis.MipIis(self._data, limits, self._reoptimiser)
            self._mip_iis.deletion_filter()
            in_all, shared = [], self._mip_iis.kept[:MOST_SINGLE_REPAIRS]
        control.report("looking for more repairs")
        if self._is_mip:
            maximums = [each for each in shared if field_at(each)[1].relief]
            self._raises.extend(mip_iis.least_raises(self._data, maximums, self._reoptimiser))
        else:
            for limit in in_all:
                repairs.try_only(elastic.only(limit))
        short = any(map(_is_capacity, shared))
        short |= bool((violations.proof & elastic.where(Relief.CAPACITY)).any())
        if short and not self._data.setting("soft_capacities"):
            self._soft = mip_iis.is_feasible(varied(self._data, {SOFT: 1.0}), self._reoptimiser)

    def _explanation(self, stopped: str) -> Explanation:
        data, view = self._data, Data(self._data)
        repairs = []
        for after in sorted([*self._repairs.found, *self._raises], key=len)[:MOST_REPAIRS]:
            before = {place: float(view.cell(place).value or 0.0) for place in after}
            repairs.append(Repair(repair_words(data, before, after), after, before))
        notes: list[Finding | str] = []
        for subsystem in self._subsystems:
            notes += coefficient_notes(self._linear, subsystem.point)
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
        conflicts = self._conflicts()
        headline = "No plan can keep all the limits"
        headline += " in whole batches and runs." if self._mip_iis else "."
        if len(conflicts) > 1:
            count = f"{len(conflicts)} or more" if self._more else len(conflicts)
            headline += f" There are {count} separate conflicts."
        distinct = tuple(dict.fromkeys(notes))
        return Explanation(
            headline, tuple(conflicts), tuple(repairs), notes=distinct, complete=not stopped
        )

    def _conflicts(self) -> list[Conflict]:
        if iis := self._mip_iis:
            limits = {each: iis.values[each] for each in iis.kept}
            return [conflict_of(self._data, limits, iis.minimal)]
        found = []
        for each in self._subsystems:
            limits = self._elastic.limits(each.limits)
            shortfall = None if each.give is None or self._is_mip else float(each.give.max())
            found.append(conflict_of(self._data, limits, each.minimal, shortfall))
        return found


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
