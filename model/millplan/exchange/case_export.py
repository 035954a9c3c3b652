"""A plan's cases as three tables, by name: cases, case_changes and outlays."""

from collections.abc import Iterator

from millplan.data.case_tree import CaseTree
from millplan.data.naming import in_order, named_value, names_of, time_name
from millplan.data.rows import EVERY, RowKey
from millplan.data.snapshot import Snapshot
from millplan.exchange.csv_writing import cell_for
from millplan.exchange.grid import Listing
from millplan.schema.fields import Shape, Table
from millplan.schema.tables import ABOVE, ACTIVITY_NAMES, CONSTITUENTS, HOME, STORED, TABLES, TIMES

KEY_COLUMNS = tuple(
    dict.fromkeys(
        column for table in TABLES.values() if table is not TIMES for column in table.key_columns
    )
)
CASE_TABLES = {
    "cases": ("case", "parent"),
    "case_changes": ("case", "action", "table", *KEY_COLUMNS, "time", "field", "value"),
    "outlays": ("case", "amount", "time"),
}
ACTIONS = ("delete", "rename", "add", "drop", "set", "move")
Line = dict[str, object]


def case_listings(tree: CaseTree) -> list[Listing]:
    cases = tree.cases[1:]
    parents = [(tree.name(case), tree.name(tree.parents[case])) for case in cases]
    changes = [{"case": tree.name(case), **line} for case in cases for line in _changes(tree, case)]
    given = {name for line in changes for name in line}
    used = [
        name for name in CASE_TABLES["case_changes"] if name not in KEY_COLUMNS or name in given
    ]
    outlays = [(tree.name(case), *each) for case in cases for each in tree.named_outlays(case)]
    return [
        Listing("cases", CASE_TABLES["cases"], parents),
        Listing("case_changes", used, [[line.get(name) for name in used] for line in changes]),
        Listing("outlays", CASE_TABLES["outlays"], outlays),
    ]


def _line(action: str, data: Snapshot, table: Table, key: RowKey, **more: object) -> Line:
    keys: Line = dict(zip(table.key_columns, names_of(data, table, key), strict=True))
    if ABOVE in table.keys:  # as a number, so that it gets the file's decimal mark
        keys[ABOVE.column] = key[table.keys.index(ABOVE)]
    keys |= {"time": time_name(data, key[-1])} if table.timed else {}
    return {"action": action, "table": HOME.get(table.name, table).name, **keys, **more}


def _reordered(parent: Snapshot, data: Snapshot, table: Table) -> bool:
    """Whether the order is any other than the parent's, with new records at the end."""
    theirs, mine = (each.records[table.name] for each in (parent, data))
    kept = [each for each in theirs.ordered if each in mine.rank]
    return mine.ordered[: len(kept)] != kept


def _changes(tree: CaseTree, case: int) -> list[Line]:
    """In the order of ACTIONS. What is deleted or renamed goes by its name in the parent."""
    parent, data, overrides = tree.parent_data(case), tree.data(case), tree.live_overrides(case)

    def of_table(table: Table) -> Iterator[Line]:
        own = {key: each for (owner, key), each in overrides.items() if owner is table}
        is_record = table.shape is Shape.RECORDS
        for key in [key for key, each in own.items() if each.kind == "removed"]:
            if is_record:
                yield _line("delete", parent, table, key)
            else:
                yield _line("drop", data, table, key)
            # The parent's rows for single periods have gone with the every-period row.
            for time in data.times if table.shape is Shape.LINKS and key[-1] == EVERY else ():
                if (each := (*key[:-1], time)) in parent.rows[table] and each not in own:
                    yield _line("drop", data, table, each)
        reordered = is_record and (table is TIMES or _reordered(parent, data, table))
        kept = (key for key, each in own.items() if each.kind != "removed")
        for key in in_order(data, table, kept):
            kind, cells = own[key]
            if kind == "added" and table is not ACTIVITY_NAMES:  # its rows bring an activity in
                yield _line("add" if is_record else "set", data, table, key)
            if is_record and kind == "changed" and "name" in cells:
                yield _line("rename", parent, table, key, value=cells["name"])
            if reordered and "position" in cells:
                rank = data.records[table.name].rank[key[0]]
                yield _line("move", data, table, key, value=rank + 1.0)
            for name in filter(table.by_name.__contains__, cells):
                field = table.by_name[name]
                value = cell_for(field, named_value(data, field, cells[name]))
                yield _line("set", data, table, key, field=name, value=value)

    tables = [table for table in STORED.values() if table is not CONSTITUENTS]
    lines = [line for table in tables for line in of_table(table)]
    return sorted(lines, key=lambda line: ACTIONS.index(str(line["action"])))
