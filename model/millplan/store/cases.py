"""Cases in the plan file: their names, their overrides and their outlays."""

import json
from collections.abc import Iterable
from typing import Any

from millplan.data.case_tree import BASE, Amendment, CaseTree, EntryKey
from millplan.data.overrides import Override
from millplan.schema.fields import Table
from millplan.schema.tables import STORED
from millplan.schema.values import read_value, write_value
from millplan.store.models import Models
from millplan.store.tables import Damage


def read_entries(models: Models) -> dict[EntryKey, Any]:
    entries: dict[EntryKey, Any] = {}
    try:
        for case, name, parent in models.case.select().tuples():
            entries["case", case] = (name + "", parent or BASE)
        for _, case, table, key, kind, cells in models.case_row.select().tuples():
            override = _override(STORED[table], key, kind, cells)
            entries["row", case, STORED[table], tuple(json.loads(key))] = override
        for _, case, time, amount in models.outlay.select().tuples():
            entries["outlay", case, time] = float(amount)
    except (KeyError, ValueError, TypeError):
        raise Damage("its cases cannot be read") from None
    tree = CaseTree(None, entries)
    if len(tree.cases) != len(tree.parents) + 1:
        raise Damage("its cases cannot be read")
    return entries


def _override(table: Table, key: str, kind: Any, cells: str) -> Override:
    values = dict(json.loads(cells))
    whole_key = len(json.loads(key)) == len(table.keys) + table.timed
    if not whole_key or kind not in ("added", "changed", "removed") or values.keys() - table.cells:
        raise ValueError(kind)
    for name, value in values.items():
        field = table.by_name.get(name)
        if field and field.is_reference:
            whole = value is None or (isinstance(value, int) and value > 0)
        elif field:
            whole = read_value(field, write_value(field, value)) == value
        else:
            whole = isinstance(value, str if name == "name" else int | float)
        if not whole:
            raise ValueError(name)
    return Override(kind, values)


def write_amendments(models: Models, amendments: Iterable[Amendment]) -> None:
    cases, rows, outlays = models.case, models.case_row, models.outlay
    for (kind, case, *rest), _, value in amendments:
        if kind == "case":
            cases.delete().where(cases.id == case).execute()
            if value:
                cases.insert(id=case, name=value[0], parent=value[1] or None).execute()
            else:
                models.bundle.delete().where(models.bundle.name.endswith(f"/{case}")).execute()
        elif kind == "row":
            table, key = rest[0].name, json.dumps(rest[1])
            same_row = rows.case == case, rows.table_name == table, rows.key == key
            rows.delete().where(*same_row).execute()
            if value:
                override = {"kind": value.kind, "cells": json.dumps(value.cells)}
                rows.insert(case=case, table_name=table, key=key, **override).execute()
        else:
            outlays.delete().where(outlays.case == case, outlays.period == rest[0]).execute()
            if value is not None:
                outlays.insert(case=case, period=rest[0], amount=value).execute()
