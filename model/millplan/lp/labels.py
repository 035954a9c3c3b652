"""Names for variables and constraints that LP and MPS files allow: buy(Coil,Jan)."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable

import numpy as np
from anyascii import anyascii

from millplan.data.naming import names_of, time_names
from millplan.data.snapshot import Snapshot
from millplan.lp.builder import Block

_LONGEST = 80  # CBC drops all names if one is over 100, and suffixes need room
_LONGEST_ALIAS = 15  # so that a family's name and four aliases are never cut short


def labels(data: Snapshot, blocks: Iterable[Block]) -> list[str]:
    """A unique name for each member of the blocks, in the order of their numbers."""
    alias_of = aliases(data)

    def spelt(name: str) -> str:
        return alias_of.get(name) or _legal(name)

    times = [spelt(name) for name in time_names(data)]
    names: list[str] = []
    seen: dict[str, int] = {}
    for block in blocks:
        table = block.family.table
        lines = [
            ",".join(map(spelt, names_of(data, table, key)))
            for key in map(tuple, block.keys.tolist())
        ]
        for line, period in np.argwhere(block.where).tolist():
            name = f"{block.family.name}({lines[line]},{times[period]}"[:_LONGEST] + ")"
            seen[name] = seen.get(name, 0) + 1
            names.append(name if seen[name] == 1 else f"{name}_{seen[name]}")
    return names


def aliases(data: Snapshot) -> dict[str, str]:
    """A distinct ASCII spelling for each name that is not in Latin letters: Stal for Сталь."""
    names = [records.name(each) for records in data.records.values() for each in records.ids]
    found = dict.fromkeys(filter(_needs_alias, names), "")
    taken = {_legal(name).lower() for name in names if name not in found}
    uses: Counter[str] = Counter()
    for name in found:
        alias = stem = _legal(anyascii(name)).strip("_")[:_LONGEST_ALIAS].rstrip("_") or "name"
        while alias.lower() in taken:
            uses[stem] += 1
            suffix = f"_{uses[stem] + 1}"
            alias = stem[: _LONGEST_ALIAS - len(suffix)] + suffix
        taken.add(alias.lower())
        found[name] = alias
    return found


def _needs_alias(name: str) -> bool:
    """Whether it has letters or digits of another script, or is nothing but symbols."""
    return not name.isascii() and (any(map(_is_non_latin, name)) or not _legal(name).strip("_"))


def _is_non_latin(character: str) -> bool:
    plain = unicodedata.normalize("NFKD", character)[0]
    return (
        character.isalnum()
        and character != "\N{MICRO SIGN}"
        and not plain.isascii()
        and not unicodedata.name(plain, "").startswith(("LATIN", "MODIFIER"))
    )


def _legal(name: str) -> str:
    letters = (c for c in unicodedata.normalize("NFKD", name) if not unicodedata.combining(c))
    return re.sub("[^A-Za-z0-9]+", "_", "".join(letters))[:30]
