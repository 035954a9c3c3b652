"""Results and bases in the plan file: a few facts as JSON, and named arrays as blobs.

A row for each value would take longer to write than a re-solve takes. A blob of unchanged size is
overwritten in place, and SQLite then writes only the pages that differ.
"""

import json
import secrets
import zlib
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from millplan.store.planfile import PlanFile

_TYPES = {"<f8", "|i1", "|b1"}


class Bundle(NamedTuple):
    """A result or a basis as the plan file stores it: JSON facts and named arrays."""

    facts: dict[str, Any]
    arrays: dict[str, NDArray[Any]]


def stamp_of(file: PlanFile, name: str) -> str | None:
    """Differs each time that the bundle is saved."""
    with file.reading():
        query = "SELECT stamp FROM bundles WHERE name = ?"
        row = file.database.execute_sql(query, (name,)).fetchone()
    return row[0] if row else None


def save(file: PlanFile, name: str, bundle: Bundle) -> str:
    arrays = {
        key: np.ascontiguousarray(array, array.dtype.newbyteorder("<"))
        for key, array in bundle.arrays.items()
    }
    contents = {key: array.reshape(-1).view(np.uint8).data for key, array in arrays.items()}
    layout = {
        key: [each.dtype.str, each.shape, zlib.crc32(contents[key])] for key, each in arrays.items()
    }
    facts, stamp = json.dumps({"facts": bundle.facts, "arrays": layout}), secrets.token_hex(8)
    with file.writing():
        cursor = file.database.cursor()
        cursor.execute(
            "INSERT INTO bundles (name, stamp, facts) VALUES (?1, ?2, ?3)"
            " ON CONFLICT (name) DO UPDATE SET stamp = ?2, facts = ?3",
            (name, stamp, facts),
        )
        (owner,) = cursor.execute("SELECT id FROM bundles WHERE name = ?", (name,)).fetchone()
        query = "SELECT name, id FROM bundle_arrays WHERE bundle_id = ?"
        stored = dict(cursor.execute(query, (owner,)))
        cursor.executemany(
            "DELETE FROM bundle_arrays WHERE id = ?",
            [(row,) for key, row in stored.items() if key not in contents],
        )
        cursor.executemany(
            "UPDATE bundle_arrays SET content = ? WHERE id = ?",
            [(content, stored[key]) for key, content in contents.items() if key in stored],
        )
        cursor.executemany(
            "INSERT INTO bundle_arrays (bundle_id, name, content) VALUES (?, ?, ?)",
            [(owner, key, content) for key, content in contents.items() if key not in stored],
        )
    return stamp


def load(file: PlanFile, name: str) -> Bundle | None:
    """None if there is none, or if it is not as it was saved: solving again makes a new one."""
    bundles, arrays = file.models.bundle, file.models.array
    with file.reading():
        head = bundles.get_or_none(bundles.name == name)
        if head is None:
            return None
        query = arrays.select(arrays.name, arrays.content).where(arrays.bundle == head.id)
        contents = dict(file.database.execute(query))
    try:
        saved = json.loads(head.facts)
        loaded = {}
        for key, (kind, shape, checksum) in saved["arrays"].items():
            if kind not in _TYPES or zlib.crc32(contents[key]) != checksum:
                return None
            loaded[key] = np.frombuffer(contents[key], kind).reshape(shape)
        return Bundle(saved["facts"], loaded)
    except (ValueError, KeyError, TypeError):
        return None
