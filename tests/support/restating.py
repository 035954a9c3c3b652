"""The same plant in other units: of each material, activity, capacity and rule, and the money."""

import copy
import random
from collections import defaultdict
from math import inf

from tests.support import plain
from tests.support.plain import fold

# For each field, the units that it is multiplied by, and with a slash those it is divided by.
_LIMITS = {"min": "material", "max": "material"}
DIMENSIONS = {
    "materials": dict.fromkeys(("initial_inventory", "initial_backlog", "closing_min"), "material"),
    "material_times": {
        **dict.fromkeys(("buy_price", "sell_price", "inv_cost"), "money /material"),
        **{f"{what}_{end}": "material" for what in ("buy", "sell", "inv") for end in _LIMITS},
        **dict.fromkeys(("receipt", "order_batch", "min_order", "backlog_max"), "material"),
        **dict.fromkeys(("short_cost", "late_cost", "waste_cost"), "money /material"),
        "order_cost": "money",
    },
    "conversions": {"yield": "to /from", "cost": "money /from"},
    "facility_times": {
        **dict.fromkeys(("cap_min", "cap_max", "vendor_max"), "facility"),
        "vendor_cost": "money /facility",
    },
    "facility_inputs": _LIMITS,
    "facility_outputs": _LIMITS,
    "activities": {
        **dict.fromkeys(("min", "max", "batch", "min_run"), "activity"),
        "cost": "money /activity",
        "rate": "activity /facility",
        "setup_cost": "money",
        "setup_capacity": "facility",
    },
    "activity_inputs": {"amount": "material /activity"},
    "activity_outputs": {"amount": "material /activity"},
    "storage_areas": {"min": "storage", "max": "storage"},
    "price_tiers": {"above": "material", "price": "money /material"},
    "cost_tiers": {"above": "activity", "cost": "money /activity"},
    "changeovers": {"cost": "money", "capacity": "facility"},
    "rules": {"initial": "rule"},
    "rule_times": {
        **dict.fromkeys(("min", "max"), "rule"),
        **dict.fromkeys(("under_cost", "over_cost"), "money /rule"),
    },
    "rule_materials": dict.fromkeys(("bought", "sold", "inventory"), "rule /material"),
    "rule_conversions": {"quantity": "rule /from"},
    "rule_activities": {"level": "rule /activity", "running": "rule"},
    "rule_facilities": dict.fromkeys(("used", "vendored"), "rule /facility"),
    "rule_projects": dict.fromkeys(("starts", "active"), "rule"),
    "project_times": dict.fromkeys(("cost", "running_cost"), "money"),
    "project_facilities": {"capacity": "facility"},
}
DEFAULT_OF_ONE = ("yield", "rate", "amount")


class Restated:
    """`tables` is the plant in units that are from 10 ** -span to 10 ** span times its own."""

    def __init__(self, tables, seed, span=8):
        self._rng, self._span = random.Random(f"units {seed}"), span
        self._same_as, self._factors = {}, defaultdict(self._draw)
        self._blends = {
            self._subject("activity", row)
            for row in tables.get("activities", [])
            if row.get("blend")
        }
        self._tie_units(tables)
        self.tables = copy.deepcopy(tables)
        for table, fields in DIMENSIONS.items():
            self._restate(table, fields)

    def factor(self, kind, row=None):
        return self._factors[self._root(self._subject(kind, row))]

    def measure(self, name):
        """What an objective's value is multiplied by."""
        return (
            1 if name == "utilization" else self.factor("sold" if name == "production" else "money")
        )

    def _draw(self):
        return 10 ** self._rng.uniform(-self._span, self._span)

    @staticmethod
    def _subject(kind, row):
        if kind == "activity":
            return kind, fold(row["facility"]), fold(row["activity"])
        return ("material" if kind in ("from", "to") else kind, fold(row[kind]) if row else "")

    def _root(self, subject):
        return self._root(self._same_as[subject]) if subject in self._same_as else subject

    def _tie_units(self, tables):
        """What is added up must stay in one unit: in a storage area, a blend or `production`."""
        pairs = [("storage", row, row) for row in tables.get("storage_materials", [])]
        pairs += [
            ("activity", row, row)
            for row in tables.get("activity_inputs", [])
            if self._subject("activity", row) in self._blends
        ]
        if "production" in plain.setting(tables, "objective", ""):
            pairs += [("sold", None, row) for row in tables["materials"]]
        for kind, owner, row in pairs:
            one = self._root(self._subject(kind, owner))
            if one != (other := self._root(self._subject("material", row))):
                self._same_as[one] = other

    def _restate(self, table, fields):
        rows = self.tables.get(table, [])

        def key(row):
            return tuple(fold(row[each]) for each in plain.KEYS[table] if each != "time")

        for field, dimension in fields.items():
            inherited = {
                key(row) for row in rows if field in plain.filled(row) and not row.get("time")
            }
            for row in rows:
                factor = 1.0
                for kind in dimension.split():
                    own = self.factor(kind.strip("/"), None if kind == "money" else row)
                    factor = factor / own if kind.startswith("/") else factor * own
                if field in plain.filled(row):
                    value = plain.maximum(plain.filled(row), field)
                    row[field] = "inf" if value == inf else value * factor
                elif field in DEFAULT_OF_ONE and key(row) not in inherited and factor != 1:
                    row[field] = factor


def with_least_runs(tables):
    """Gives each run or order that is counted a least size: the token one varies with the units."""
    counted = {
        (fold(row["facility"]), fold(row["activity"]))
        for row in tables.get("rule_activities", [])
        if "running" in plain.filled(row)
    }
    for row in tables["activities"]:
        set_up = plain.filled(row).keys() & {"setup_cost", "setup_capacity", "min_run"}
        if set_up or (fold(row["facility"]), fold(row["activity"])) in counted:
            row["min_run"] = row.get("min_run") or 0.01
    for row in tables["material_times"]:
        if plain.filled(row).keys() & {"order_cost", "min_order"}:
            row["min_order"] = row.get("min_order") or 0.01
    return tables


def with_unused_penalty(tables, seed, restated):
    """A purchase at a million to a million million times the usual prices, which no plan needs.

    It is of a real material where profit alone counts, and else of one that nothing uses.
    """
    rng, tables = random.Random(f"penalty {seed}"), copy.deepcopy(tables)
    bought = {
        fold(row["material"])
        for row in tables["material_times"]
        if plain.filled(row).keys() & {"buy_price", "buy_max"}
    }
    others = [row["material"] for row in tables["materials"] if fold(row["material"]) not in bought]
    if not others or plain.setting(tables, "objective", "profit") != "profit":
        tables["materials"].append({"material": "Fine"})
        others = ["Fine"]
    row = {"material": rng.choice(others)}
    price = 10 ** rng.uniform(8, 14) * restated.factor("money") / restated.factor("material", row)
    always = (
        each
        for each in tables["material_times"]
        if fold(each["material"]) == fold(row["material"]) and not each.get("time")
    )
    if (found := next(always, None)) is None:
        tables["material_times"].append(found := row)
    found["buy_price"] = min(price, 1e19)  # from 1e20 up it would mean no limit
    return tables
