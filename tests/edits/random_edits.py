"""Seeded edits of every kind, as functions, so that one edit can be made in several plans."""

import contextlib

import millplan

TABLES = list(millplan.TABLES.values())
NUMBERS = ["", "0", "1", "0.25", "1.5", "40", "inf", "-2", "-inf", "change"]


def random_edit(data, rng):
    """A function of an Edit, which may turn out to be refused."""
    table = rng.choice(TABLES)
    time = rng.choice([None, None, *data.times]) if table.timed else None
    name = rng.choice([f"New {rng.randrange(9)}", "Ore", "Coil", str(rng.randrange(1, 9))])
    action = rng.choice(["put"] * 5 + ["set"] * 3 + ["delete", "delete", "rename", "duplicate"])
    keys = data.keys(table.name)
    if rng.random() < 0.08 and data.times:
        at, index = rng.choice(data.times), rng.randrange(5)
        if rng.random() < 0.5:
            return lambda edit: edit.move_time(at, index)
        return lambda edit: edit.add_times([name], before=at if index else None)
    field, value = rng.choice([*table.by_name] or [None]), rng.choice(NUMBERS)
    if action == "set" or not keys:
        columns = _any_keys(data, table, name, rng) | ({field: value} if field else {})
        columns |= {"time": time} if table.timed else {}
        return lambda edit: edit.set(table.name, **columns)
    place = millplan.Place(table.name, rng.choice(keys), time=time)
    if action == "put":
        return lambda edit: edit.put(place._replace(field=field), value)
    if action == "delete":
        return lambda edit: edit.delete(place)
    return lambda edit: getattr(edit, action)(place, name)


def _any_keys(data, table, name, rng):
    def one(home):
        return rng.choice([*data.keys(home)] * 3 or [(name, name)])

    facility, activity = one("activities") if "activity" in table.key_columns else ("", "")
    known = {
        "facility": facility or one("facilities")[0],
        "activity": activity,
        "storage": one("storage_areas")[0],
        "rule": one("rules")[0],
        "project": one("projects")[0],
        "side": rng.choice(["buy", "sell"]),
        "above": rng.choice([2, 7.5, 1 / 3, 1234]),
    } | {column: one("materials")[0] for column in ("material", "from", "to")}
    keys = {column: known.get(column, name) for column in table.key_columns}
    if table.defines and rng.random() < 0.5:
        keys[table.key_columns[-1]] = name
    return keys


def make(plan, change, unfinished=True):
    """Whether the plan took the edit."""
    with contextlib.suppress(millplan.DataError):
        with plan.edit(unfinished=unfinished) as edit:
            change(edit)
            if not unfinished and edit.problems:  # such as a rule that has no terms yet
                raise millplan.DataError(edit.problems)
        return True
    return False


def edit_at_random(plan, rng, unfinished=True):
    return make(plan, random_edit(plan.data, rng), unfinished)
