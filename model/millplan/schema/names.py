"""When two spellings are the same name."""

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache

from millplan.common.wording import listed, quoted

_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u2060\ufeff\xad"))


def trimmed(text: str) -> str:
    return text.strip() if text.isascii() else text.translate(_INVISIBLE).strip()


@lru_cache(maxsize=65_536)
def fold(name: str) -> str:
    """A record's name, whatever its letter case, spacing and Unicode form."""
    return " ".join(unicodedata.normalize("NFC", trimmed(name)).casefold().split())


@lru_cache(maxsize=65_536)
def squeeze(name: str) -> str:
    """A table's or column's name, so that Buy Max, buy_max and BuyMax are one."""
    return re.sub(r"[\W_]+", "", fold(name))


class NearNames:
    """A list of names, ready to be searched for many misspellings."""

    def __init__(self, names: Iterable[str]) -> None:
        self._names = list(names)
        self._folded = [fold(each) for each in self._names]

    def nearest(self, name: str, cutoff: float = 0.6) -> str | None:
        from rapidfuzz import fuzz, process  # slow to load, and good data never needs it

        match = process.extractOne(
            fold(name), self._folded, scorer=fuzz.ratio, score_cutoff=100 * cutoff
        )
        return self._names[match[2]] if match else None


def nearest(name: str, known: Iterable[str], cutoff: float = 0.6) -> str | None:
    return NearNames(known).nearest(name, cutoff)


def no_such(noun: str, name: str, known: Iterable[str]) -> str:
    """The message for a name that is none of a short, fixed list."""
    choices = list(known)
    match = nearest(name, choices)
    if match:
        return f"There is no {noun} {quoted(name)}. Did you mean {quoted(match)}?"
    cure = f" Use {listed(choices, 20, 'or')}." if choices else ""
    return f"There is no {noun} {quoted(name)}.{cure}"
