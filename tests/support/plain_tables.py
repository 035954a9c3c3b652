"""How the oracle reads tables: names, blanks, inheritance and settings."""

from functools import lru_cache
from math import inf

# The key columns of each table. All but the first six tables are also keyed by `time`.
KEYS = {
    "settings": ("key",),
    "times": ("time",),
    "materials": ("material",),
    "facilities": ("facility",),
    "rules": ("rule",),
    "projects": ("project",),
    "material_times": ("material",),
    "conversions": ("from", "to"),
    "compositions": ("material", "constituent"),
    "facility_times": ("facility",),
    "facility_inputs": ("facility", "material"),
    "facility_outputs": ("facility", "material"),
    "activities": ("facility", "activity"),
    "activity_inputs": ("facility", "activity", "material"),
    "activity_outputs": ("facility", "activity", "material"),
    "storage_areas": ("storage",),
    "storage_materials": ("storage", "material"),
    "price_tiers": ("material", "side", "above"),
    "cost_tiers": ("facility", "activity", "above"),
    "changeovers": ("facility", "from", "to"),
    "rule_times": ("rule",),
    "rule_materials": ("rule", "material"),
    "rule_conversions": ("rule", "from", "to"),
    "rule_activities": ("rule", "facility", "activity"),
    "rule_facilities": ("rule", "facility"),
    "rule_projects": ("rule", "project"),
    "project_times": ("project",),
    "project_facilities": ("project", "facility"),
}


@lru_cache(maxsize=None, typed=True)
def fold(name):
    """Names match whatever their letter case and outer spaces."""
    return "" if name is None else str(name).strip().casefold()


def filled(row):
    """The cells of a row that are not blank."""
    return {column: cell for column, cell in row.items() if fold(cell)}


def number(row, column, default):
    return float(row[column]) if column in row else default


def share(row, column):
    text = str(row.get(column, 0))
    return float(text[:-1]) / 100 if text.endswith("%") else float(text)


def maximum(row, column):
    value = number(row, column, inf)
    return inf if value == 99999999 or value >= 1e20 else value


def records(tables, table, t=""):
    """`{key: cells}` of what exists in period t: every-period rows, overridden cell by cell."""
    found = {}
    for time in dict.fromkeys(("", t)):
        for row in tables.get(table, []):
            if fold(row.get("time")) == time:
                key = tuple([fold(row[column]) for column in KEYS[table]])
                found.setdefault(key, {}).update(filled(row))
    return found


def names(tables, table, column):
    """The distinct names in a column, in order."""
    return list(dict.fromkeys(fold(row[column]) for row in tables.get(table, [])))


def facility_flows(tables, side, t):
    """The facilities' "inputs" or "outputs" in t; with no such table, those of their activities."""
    if f"facility_{side}" in tables:
        return records(tables, f"facility_{side}", t)
    rows = tables.get(f"activity_{side}", [])
    return {(fold(row["facility"]), fold(row["material"])): {} for row in rows}


def setting(tables, key, default):
    return fold(records(tables, "settings").get((key,), {}).get("value", default))


def switched_on(tables, key):
    return {"yes": True, "no": False}[setting(tables, key, "no")]


def discount(tables, position):
    """d(t), where the first period has position 1."""
    if not switched_on(tables, "discounted"):
        return 1.0
    text = setting(tables, "interest_rate", "0")
    rate = float(text[:-1]) / 100 if text.endswith("%") else float(text)
    return (1 + rate) ** -position
