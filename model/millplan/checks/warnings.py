"""Warnings from the flow of materials. Each is true of every possible plan, so none is a guess."""

from collections.abc import Iterator

import numpy as np

from millplan.checks.fault import Fault
from millplan.common.arrays import Indices, Mask
from millplan.data.naming import names_of, title
from millplan.data.rows import EVERY, RowKey
from millplan.data.snapshot import Snapshot
from millplan.lp.facilities import blended, soft_capacities
from millplan.lp.runs import highest_levels
from millplan.schema import tables as t
from millplan.schema.fields import Table


def _marked(lines: Indices, count: int) -> Mask:
    return np.bincount(lines, minlength=count) > 0


class _Recipes:
    """The lines of activity_inputs or activity_outputs, and when each moves any material."""

    def __init__(self, data: Snapshot, table: Table) -> None:
        self.activity = data.line_numbers(table, "activity")
        self.material = data.line_numbers(table, "material")
        self.moves: Mask = data.applies(table) & (data.arrays(table)["amount"] > 0)


class Flows:
    def __init__(self, data: Snapshot) -> None:
        self._data = data
        market, conversions = data.arrays(t.MATERIAL_TIMES), data.arrays(t.CONVERSIONS)
        self._count = count = len(market.lines)
        self._inputs, self._outputs = (
            _Recipes(data, t.ACTIVITY_INPUTS),
            _Recipes(data, t.ACTIVITY_OUTPUTS),
        )
        self._from, self._to = (data.line_numbers(t.CONVERSIONS, side) for side in ("from", "to"))
        self._yields = (conversions.exists & (conversions["yield"] > 0)).any(axis=1)
        self._on_hand = (market.has("buy_price") & (market["buy_max"] > 0)).any(axis=1)
        self._on_hand |= data.records["materials"].column("initial_inventory") > 0
        self._sellable = market.has("sell_price").any(axis=1)
        self._used = _marked(self._inputs.material, count) | _marked(self._from, count)
        self._made = _marked(self._outputs.material, count) | _marked(self._to, count)
        self._demanded = ((market["sell_min"] > 0) | (market["inv_min"] > 0)).any(axis=1)

    def warnings(self) -> Iterator[Fault]:
        yield from self._materials()
        yield from self._activities()
        yield from self._unused_records()

    def _warning(self, table: Table, key: RowKey, text: str) -> Fault:
        name = title(table, names_of(self._data, table, key))
        if table.timed:  # the first row that it has
            keys = ((*key, time) for time in (EVERY, *self._data.times))
            key = next((each for each in keys if each in self._data.rows[table]), (*key, EVERY))
        return Fault(table, key, None, f"{name} {text}", severity="warning")

    def _materials(self) -> Iterator[Fault]:
        ids = self._data.records["materials"].ids
        wanted, outlet = self._used | self._sellable | self._demanded, self._used | self._sellable
        for wrong, text in (
            (
                wanted & ~self._on_hand & ~self._made,
                "is needed, but can be neither bought nor made. Give it a buy_price, or an "
                "activity that makes it.",
            ),
            (
                self._made & ~outlet & ~self._demanded,
                "is made, but can go nowhere: nothing uses it and it cannot be sold. Give it a "
                "sell_price (0 to dump it, below 0 for a fee), or a use.",
            ),
            (
                ~wanted & ~self._made,
                "plays no part: nothing makes, uses or sells it. Put it to use, or delete it.",
            ),
        ):
            yield from (
                self._warning(t.MATERIALS, (ids[line],), text) for line in np.flatnonzero(wrong)
            )

    def _activities(self) -> Iterator[Fault]:
        data, inputs, outputs = self._data, self._inputs, self._outputs
        activities, capacity = data.arrays(t.ACTIVITIES), data.arrays(t.FACILITY_TIMES)
        soft = soft_capacities(data) & (capacity["vendor_max"] > 0)
        has_room = ((capacity["cap_max"] > 0) | soft)[data.line_numbers(t.ACTIVITIES, "facility")]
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
        for line in np.flatnonzero(~runs.any(axis=1)).tolist():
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
                why = (
                    f"there is never any {data.records['materials'].name(ids[lacking[0]])} for "
                    "it. Make that available."
                )
            yield self._warning(t.ACTIVITIES, activities.lines[line], f"can never run: {why}")

    def _unused_records(self) -> Iterator[Fault]:
        data = self._data
        recipes = np.concatenate((self._inputs.activity, self._outputs.activity))
        for table, used, text in (
            (
                t.FACILITY_TIMES,
                data.line_numbers(t.ACTIVITIES, "facility"),
                "has no activity. Give it one, or delete it.",
            ),
            (
                t.STORAGE_AREAS,
                data.line_numbers(t.STORAGE_MATERIALS, "storage"),
                "lists no material. Give it one, or delete it.",
            ),
            (
                t.ACTIVITIES,
                recipes,
                "uses and makes nothing. Give it inputs and outputs, or delete it.",
            ),
        ):
            lines = data.lines(table)
            for line in np.flatnonzero(~_marked(used, len(lines))):
                yield self._warning(
                    t.FACILITIES if table is t.FACILITY_TIMES else table, lines[line], text
                )
        for recipe, listing in t.WAYS:
            listed = data.arrays(listing)
            used = listed.find(data.facility_ids(recipe), data.arrays(recipe).keys[:, 1])
            for line in np.flatnonzero(~_marked(used[used >= 0], len(listed.lines))):
                yield self._warning(
                    listing,
                    listed.lines[line],
                    "is listed, but is in no activity's recipe. Add it to one, or delete it.",
                )
