"""A plant small enough to roll by hand, and short ways to read a rolled plan."""

from millplan import Place

TIMES = ["Jan", "Feb", "Mar", "Apr"]
ROLL = {"facility": "Mill", "activity": "Roll"}


def mill(**more):
    """Buys Ore at 2, rolls up to 10 a month at 1, and sells Coil at 9. `more` adds rows."""
    tables = {
        "times": [{"time": each} for each in TIMES],
        "materials": [{"material": "Ore"}, {"material": "Coil"}],
        "material_times": [
            {"material": "Ore", "buy_price": 2, "inv_cost": 0.1},
            {"material": "Coil", "sell_price": 9, "inv_cost": 0.1},
        ],
        "facilities": [{"facility": "Mill"}],
        "facility_times": [{"facility": "Mill", "cap_max": 10}],
        "activities": [ROLL | {"cost": 1}],
        "activity_inputs": [ROLL | {"material": "Ore"}],
        "activity_outputs": [ROLL | {"material": "Coil"}],
    }
    return {name: [*tables.get(name, []), *more.get(name, [])] for name in tables | more}


def value(plan, table, field, *key, time=None):
    return plan.data.cell(Place(table, key, field, time)).value


def series(plan, table, field, *key):
    return [value(plan, table, field, *key, time=time) for time in plan.data.times]


def said(rolled):
    return "\n".join([*map(str, rolled.warnings), *rolled.notes])
