"""Warnings from the flow of materials. Each is true of every possible plan, so none is a guess."""

from collections.abc import Iterator

import numpy as np

from millplan.checks.fault import Fault
from millplan.common.arrays import Indices, Mask
from millplan.data.naming import title_of
from millplan.data.rows import EVERY, RowKey
from millplan.data.snapshot import Snapshot
from millplan.lp.facilities import blended, sequenced, soft_capacities
from millplan.lp.projects import most_added_capacity
from millplan.lp.rule_terms import weighed
from millplan.lp.runs import highest_levels
from millplan.lp.shelf_life import shelf_lives
from millplan.schema import families as f
from millplan.schema import tables as t
from millplan.schema.fields import Role, Table


def _marked(lines: Indices, count: int) -> Mask:
    return np.bincount(lines, minlength=count) > 0


class _Recipes:
    """The lines of activity_inputs or activity_outputs, and when each moves any material."""

    def __init__(self, data: Snapshot, table: Table) -> None:
        self.activity = data.line_numbers(table, "activity")
        self.material = data.line_numbers(table, "material")
        self.moves: Mask = data.applies(table) & (data.arrays(table)["amount"] > 0)


class Flows:
    """Finds materials and activities that can play no part in any plan, from where each flows."""

    def __init__(self, data: Snapshot) -> None:
        self._data = data
        market, conversions = data.arrays(t.MATERIAL_TIMES), data.arrays(t.CONVERSIONS)
        self._count = count = len(market.lines)
        self._inputs = _Recipes(data, t.ACTIVITY_INPUTS)
        self._outputs = _Recipes(data, t.ACTIVITY_OUTPUTS)
        self._from, self._to = (data.line_numbers(t.CONVERSIONS, side) for side in ("from", "to"))
        self._yields = (conversions.exists & (conversions["yield"] > 0)).any(axis=1)
        self._on_hand = (market.has("buy_price") & (market["buy_max"] > 0)).any(axis=1)
        self._on_hand |= data.records["materials"].column("initial_inventory") > 0
        self._on_hand |= (market[f.RECEIVED.field(Role.GIVEN)] > 0).any(axis=1)
        self._sellable = market.has("sell_price").any(axis=1)
        self._used = _marked(self._inputs.material, count) | _marked(self._from, count)
        self._made = _marked(self._outputs.material, count) | _marked(self._to, count)
        self._demanded = ((market["sell_min"] > 0) | (market["inv_min"] > 0)).any(axis=1)
        self._demanded |= data.records["materials"].column(f.BACKLOG.field(Role.OPENING)) > 0

    def warnings(self) -> Iterator[Fault]:
        yield from self._materials()
        yield from self._activities()
        yield from self._unused_records()

    def _warning(self, table: Table, key: RowKey, text: str) -> Fault:
        name = title_of(self._data, table, key)
        if table.timed:  # the first row that it has
            keys = ((*key, time) for time in (EVERY, *self._data.times))
            key = next((each for each in keys if each in self._data.rows[table]), (*key, EVERY))
        return Fault(table, key, None, f"{name} {text}", severity="warning")

    def _warnings(self, table: Table, wrong: Mask, text: str) -> Iterator[Fault]:
        """One for each of the table's lines that is wrong, on its record if it is one."""
        named = {t.MATERIAL_TIMES: t.MATERIALS, t.FACILITY_TIMES: t.FACILITIES}.get(table, table)
        lines = self._data.lines(table)
        return (self._warning(named, lines[line], text) for line in np.flatnonzero(wrong))

    def _materials(self) -> Iterator[Fault]:
        wanted = self._used | self._sellable | self._demanded
        text = (
            "is needed, but can be neither bought nor made. Give it a buy_price, or an activity "
            "that makes it."
        )
        yield from self._warnings(t.MATERIAL_TIMES, wanted & ~self._on_hand & ~self._made, text)
        can_be_wasted = ~np.isnan(shelf_lives(self._data)[:, 0])
        in_rules = (weighed(self._data, f.BOUGHT) | weighed(self._data, f.INVENTORY)).any(axis=1)
        text = (
            "is made, but can go nowhere: nothing uses it and it cannot be sold. Give it a "
            "sell_price (0 to dump it, below 0 for a fee), or a use."
        )
        yield from self._warnings(t.MATERIAL_TIMES, ~wanted & self._made & ~can_be_wasted, text)
        text = "plays no part: nothing makes, uses or sells it. Put it to use, or delete it."
        yield from self._warnings(t.MATERIAL_TIMES, ~wanted & ~self._made & ~in_rules, text)

    def _activities(self) -> Iterator[Fault]:
        data, inputs, outputs = self._data, self._inputs, self._outputs
        activities, capacity = data.arrays(t.ACTIVITIES), data.arrays(t.FACILITY_TIMES)
        soft = soft_capacities(data) & (capacity["vendor_max"] > 0)
        has_room = ((capacity["cap_max"] + most_added_capacity(data) > 0) | soft)[
            data.line_numbers(t.ACTIVITIES, "facility")
        ]
        allowed = activities.exists & (activities["max"] > 0)
        mixed = blended(data, t.ACTIVITY_INPUTS).any(axis=1)  # a blend can do without any one input
        least = np.fmax(activities["min_run"], activities["batch"])
        fits = highest_levels(data) >= least * (1 - 1e-9)
        # Everything is taken to run until it lacks an input, so a loop that feeds itself is let be.
        runs, available = allowed & has_room & fits, np.ones(self._count, bool)
        while True:
            made = outputs.material[(outputs.moves & runs[outputs.activity]).any(axis=1)]
            converted = self._to[self._yields & available[self._from]]
            now = self._on_hand | _marked(made, self._count) | _marked(converted, self._count)
            if (now == available).all():
                break
            available = now
            starved = ~available[inputs.material] & ~mixed
            np.logical_and.at(runs, inputs.activity[starved], ~inputs.moves[starved])

        ids = data.records["materials"].ids
        is_stop = sequenced(data) & ~allowed.any(axis=1, keepdims=True)  # as a depot is
        for line in np.flatnonzero(~(runs | is_stop).any(axis=1)).tolist():
            lacking = inputs.material[(inputs.activity == line) & ~available[inputs.material]]
            if not allowed[line].any():
                why = "its max is 0 throughout. Raise it, or delete the activity."
            elif not (allowed & has_room)[line].any():
                why = "its facility has no capacity when it could. Raise the facility's cap_max."
            elif not (allowed & has_room & fits)[line].any():
                why = (
                    "one batch or its min_run is more than its max or capacity allows. Make it "
                    "smaller."
                )
            else:
                material = data.records["materials"].name(ids[lacking[0]])
                why = f"there is never any {material} for it. Make that available."
            yield self._warning(t.ACTIVITIES, activities.lines[line], f"can never run: {why}")

    def _unused_records(self) -> Iterator[Fault]:
        data = self._data

        def unused(table: Table, used: Indices, text: str) -> Iterator[Fault]:
            return self._warnings(table, ~_marked(used, len(data.lines(table))), text)

        used = data.line_numbers(t.ACTIVITIES, "facility")
        yield from unused(t.FACILITY_TIMES, used, "has no activity. Give it one, or delete it.")
        used = data.line_numbers(t.STORAGE_MATERIALS, "storage")
        yield from unused(t.STORAGE_AREAS, used, "lists no material. Give it one, or delete it.")
        in_rules = np.flatnonzero((weighed(data, f.LEVEL) | weighed(data, f.RUNS)).any(axis=1))
        stops = data.line_numbers(t.CHANGEOVERS, "to")
        used = np.concatenate((self._inputs.activity, self._outputs.activity, in_rules, stops))
        text = "uses and makes nothing. Give it inputs and outputs, or delete it."
        yield from unused(t.ACTIVITIES, used, text)
        text = "is listed, but is in no activity's recipe. Add it to one, or delete it."
        for recipe, listing in t.WAYS:
            materials = data.arrays(recipe).keys[:, 1]
            used = data.arrays(listing).find(data.facility_ids(recipe), materials)
            yield from unused(listing, used[used >= 0], text)
