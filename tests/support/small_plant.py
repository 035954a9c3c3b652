"""A small plant with a row in every table, in which any field can be filled in."""

import contextlib

import millplan
from millplan import TABLES, Place
from millplan.schema.fields import Kind, Role

FIELDS = [
    (table, field)
    for table in TABLES.values()
    for field in table.fields
    if table.keys and not (field.is_text or field.commits)  # tests/commitments walks those
]
SAMPLES = {Kind.SHARE: 0.625, Kind.WHOLE: 1.0, Kind.FLAG: 1.0}
SAMPLES |= dict.fromkeys((Kind.MAXIMUM, Kind.CEILING), 44.0)
ROLL, MIX = ({"facility": "Mill", "activity": each} for each in ("Roll", "Mix"))
CAP, LINE = {"rule": "Cap"}, {"project": "Line"}


def name_of(declared):
    return declared.name


def small_plant(whole=False):
    """With `whole`, it has a member of every family."""
    market = {"buy_max": 90, "sell_max": 60, "inv_cost": 0.5, "inv_max": 70}
    prices = {"Ore": (10, 2), "Scrap": (12, 3), "Coil": (95, 50), "Alloy": (90, 40)}
    shares = {"min_share": 0.1, "max_share": 0.9} if whole else {}
    extras = {
        "Ore": {"late_cost": 9},
        "Scrap": {"receipt": 3, "order_batch": 2, "min_order": 4} if whole else {},
        "Coil": {"short_cost": 7, "sell_min": 5} if whole else {},
    }
    records = {"Alloy": {"shelf_life": 1, "initial_backlog": 2, "closing_min": 1}} if whole else {}
    return {
        "settings": [{"key": "soft_capacities", "value": "yes"}],
        "times": [{"time": "Jan"}, {"time": "Feb"}],
        "materials": [{"material": each, "units": "t"} | records.get(each, {}) for each in prices],
        "material_times": [
            *(
                {"material": name, "buy_price": buy, "sell_price": sell}
                | market
                | extras.get(name, {})
                for name, (buy, sell) in prices.items()
            ),
            {"material": "Ore", "time": "Feb", "buy_price": 30},
        ],
        "conversions": [{"from": "Coil", "to": "Scrap"}],
        "compositions": [
            {"material": name, "constituent": "Carbon", "min": low, "max": high}
            for name, low, high in (("Alloy", 1.5, 3), ("Ore", 1, 1), ("Scrap", 4, 4))
        ],
        "facilities": [{"facility": "Mill", "units": "h"}],
        "facility_times": [{"facility": "Mill", "cap_max": 50, "vendor_cost": 99, "vendor_max": 5}],
        "activities": [
            ROLL | {"cost": 1} | ({"batch": 2, "setup_cost": 5} if whole else {}),
            MIX | {"blend": "yes"},
        ],
        "activity_inputs": [
            ROLL | {"material": "Ore"},
            MIX | {"material": "Ore"} | shares,
            MIX | {"material": "Scrap"},
        ],
        "activity_outputs": [ROLL | {"material": "Coil"}, MIX | {"material": "Alloy"}],
        "storage_areas": [{"storage": "Yard", "max": 40}],
        "storage_materials": [{"storage": "Yard", "material": "Ore"}],
        "price_tiers": [
            {"material": "Scrap", "side": "buy", "above": 80, "price": 11 if whole else 13},
            {"material": "Coil", "side": "sell", "above": 55, "price": 51 if whole else 1},
        ],
        "cost_tiers": [ROLL | {"above": 48, "cost": 0.5 if whole else 1.5}],
        "changeovers": [{"facility": "Mill", "from": "Mix", "to": "Roll", "cost": 3}],
        "projects": [LINE],
        "project_times": [LINE | {"cost": 20} | ({"underway": 1} if whole else {})],
        "project_facilities": [LINE | {"facility": "Mill", "time": "Jan", "capacity": 6}],
        "rules": [CAP | {"units": "t", "span": "cumulative"}],
        "rule_times": [
            CAP | {"min": -70, "max": 60} | ({"under_cost": 3, "over_cost": 4} if whole else {})
        ],
        "rule_materials": [CAP | {"material": "Ore", "bought": 0.5, "inventory": -0.25}],
        "rule_conversions": [CAP | {"from": "Coil", "to": "Scrap", "quantity": 1}],
        "rule_activities": [CAP | ROLL | {"level": 0.125}],
        "rule_facilities": [CAP | {"facility": "Mill", "used": 0.125}],
        "rule_projects": [CAP | LINE | {"starts": 1}],
    }


def fill_in(plan, table, field):
    """Types a new value into the first row that takes one. Returns the place and the value."""
    value = SAMPLES.get(field.kind, 14.0 if field.role is Role.PRICE else 2.0)
    if field.kind is Kind.WHOLE_MAXIMUM:
        value = 2.0 if field.default == 1 else 1.0
    value = 0.0 if value == field.default else value
    for key in plan.data.keys(table.name):
        with contextlib.suppress(millplan.DataError):
            with plan.edit() as edit:
                edit.put(place := Place(table.name, key, field.name), value)
            return place, value
    raise AssertionError(f"no row of the small plant takes a {field.name}")
