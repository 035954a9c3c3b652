"""Between the ids in row keys and the names that people use."""

from collections.abc import Callable, Iterable, Sequence

from millplan.data.rows import EVERY, FACILITY, NAME, RowKey
from millplan.data.snapshot import Snapshot
from millplan.schema.fields import Field, Table, Value
from millplan.schema.literals import literal_from_text, literal_text
from millplan.schema.names import fold
from millplan.schema.problems import Place
from millplan.schema.tables import ACTIVITY_NAMES, FACILITIES, HOME, TIMES


def names_of(data: Snapshot, table: Table, line: RowKey) -> tuple[str, ...]:
    """The key columns of a row or line. Raises KeyError if one of its records is gone."""
    names = []
    for key, part in zip(table.keys, line, strict=False):
        if not key.records:
            names.append(literal_text(key, part))
            continue
        row = data.records[key.records].rows[part,]
        if key.column == table.activity_key:
            names.append(data.records[FACILITIES.name].name(row[FACILITY]))
        names.append(row[NAME])
    return tuple(names)


def line_of(data: Snapshot, table: Table, names: Sequence[str]) -> RowKey | None:
    """The ids for the key columns, or None if one of the names is not defined."""
    if len(names) != len(table.key_columns):
        return None
    given = dict(zip(table.key_columns, names, strict=True))
    line: list[float | None] = []
    for key in table.keys:
        if not key.records:
            line.append(literal_from_text(key, given[key.column]))
            continue
        facility = None
        if key.names_activity:
            facility = data.records[FACILITIES.name].by_name.get((fold(given["facility"]), None))
        line.append(data.records[key.records].by_name.get((fold(given[key.column]), facility)))
    return None if None in line else tuple(line)


def named_value(data: Snapshot, field: Field, stored: Value) -> Value:
    """A cell as users see it: for a reference, the name of its record."""
    if stored is None or not field.is_reference:
        return stored
    return data.records[ACTIVITY_NAMES.name].name(int(stored))


def time_id(data: Snapshot, name: str | None) -> int | None:
    return EVERY if name is None else data.records[TIMES.name].by_name.get((fold(name), None))


def time_name(data: Snapshot, time: int) -> str | None:
    return None if time == EVERY else data.records[TIMES.name].name(time)


def time_names(data: Snapshot) -> list[str]:
    return [data.records[TIMES.name].name(time) for time in data.times]


def place_of(data: Snapshot, table: Table, key: RowKey, field: str | None = None) -> Place:
    time = time_name(data, key[-1]) if table.timed else None
    return Place(HOME.get(table.name, table).name, names_of(data, table, key), field, time)


def display_order(data: Snapshot, table: Table) -> Callable[[RowKey], list[float]]:
    """Sorts lines, or rows with their periods, as their records are listed."""
    ranks = [data.records[key.records].rank if key.records else None for key in table.keys]
    ranks.append({EVERY: -1} | data.records[TIMES.name].rank)
    return lambda key: [
        part if rank is None else rank[part] for rank, part in zip(ranks, key, strict=False)
    ]


def in_order(data: Snapshot, table: Table, keys: Iterable[RowKey]) -> list[RowKey]:
    return sorted(keys, key=display_order(data, table))


def title(table: Table, names: Sequence[str]) -> str:
    """What a row is about, in words: "Slab into Hot mill", "Roll coil (Hot mill)"."""
    given = dict(zip(table.key_columns, names, strict=True))
    if "from" in given:
        given["from"] = f"{given['from']} to {given.pop('to')}"
    if activity := table.activity_key:
        given[activity] = f"{given[activity]} ({given.pop('facility')})"
    owner, *rest = list(given.values()) or ["the plan"]
    if not rest:
        return owner
    if "above" in given:
        sides = [{"buy": "bought", "sell": "sold"}.get(each, each) for each in rest[:-1]]
        return " ".join([owner, *sides, "above", rest[-1]])
    joint = {"inputs": "into", "outputs": "out of"}.get(table.name.rpartition("_")[2], "in")
    return f"{' '.join(rest)} {joint} {owner}"


def during(time: str | None) -> str:
    return "in every period" if time is None else f"in {time}"


def subject(data: Snapshot, table: Table, key: RowKey) -> str:
    """A row in words, with its period: "Coil in Feb"."""
    words = title_of(data, table, key)
    return f"{words} {during(time_name(data, key[-1]))}" if table.timed else words


def title_of(data: Snapshot, table: Table, key: RowKey) -> str:
    return title(table, names_of(data, table, key))
