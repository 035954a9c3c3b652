"""One side of a recipe written as a line: "18 Malt + 0.2 Hops"."""

import re
from collections.abc import Collection, Sequence
from typing import NamedTuple

from millplan import PlanError

_AMOUNT_AND_NAME = re.compile(r"([0-9.,]+%?)(\s*)(.+)")
_NUMBER = re.compile(r"[0-9.,]+%?")
_MORE_THAN_A_NAME = re.compile(r"[,;*=:&]|\s(?:and\s|[x(]?\.?[0-9])", re.IGNORECASE)
_BEFORE_A_NAME = ("x", "of", "t", "kg", "g", "l", "ton", "tons", "tonne", "tonnes")
_ADD_FIRST = "add it on the Materials screen first"
MOST_NAMED = 4


class Term(NamedTuple):
    amount: str  # as typed, for the edit to read. Blank for the default.
    material: str
    is_new: bool

    def __str__(self) -> str:
        text = f"{self.amount or 1} {self.material}"
        return f"{text} (a new material)" if self.is_new else text


def read_terms(text: str, materials: Sequence[str], units: Collection[str] = ()) -> list[Term]:
    """The start of a name is enough where only one material begins so."""
    terms = [_term(part, materials) for part in _parts(text, materials)]
    names = [term.material.casefold() for term in terms]
    for term in terms:
        if term.is_new:
            _check_new_name(term.material, units)
        if names.count(term.material.casefold()) > 1:
            raise PlanError(f"{term.material} is there twice. Give it once, with its whole amount.")
    return terms


def _parts(text: str, materials: Sequence[str]) -> list[str]:
    """A plus sign divides the line, unless it is in a material's name."""
    with_plus = sorted((each for each in materials if "+" in each), key=len, reverse=True)
    piece = "|".join([*map(re.escape, with_plus), "[^+]"])
    return [part.strip() for part in re.findall(f"(?i)(?:{piece})+", text) if part.strip()]


def _check_new_name(name: str, units: Collection[str]) -> None:
    """A recipe that is written in another way must not become the name of a material."""
    first, _, rest = name.casefold().partition(" ")
    has_unit = rest and first in (*_BEFORE_A_NAME, *map(str.casefold, units))
    if has_unit or _MORE_THAN_A_NAME.search(name):
        raise PlanError(
            f'"{name}" is no material. Write amounts first, with no units and + between: '
            f"2 Ore + 0.5 Coke. If that is a new name, {_ADD_FIRST}."
        )


def _term(text: str, materials: Sequence[str]) -> Term:
    split = _AMOUNT_AND_NAME.fullmatch(text)
    is_whole_name = any(text.casefold() == each.casefold() for each in materials)
    amount, space, name = split.groups() if split and not is_whole_name else ("", "", text)
    found = _beginning_with(name, materials)
    if amount and not is_whole_name and (others := _beginning_with(text, materials)):
        raise PlanError(f'"{text}" may be an amount, or the start of {others[0]}. Type it in full.')
    if len(found) > 1:
        raise PlanError(f'"{name}" may be {" or ".join(found[:MOST_NAMED])}. Type more of it.')
    if _NUMBER.fullmatch(text) and not is_whole_name:
        found = []
    if found and found[0].casefold().startswith(f"{name.casefold()} "):
        raise PlanError(
            f'"{name}" may be {found[0]}, or a new material. Type more of it, or {_ADD_FIRST}.'
        )
    if found:
        return Term(amount, found[0], is_new=False)
    if not name[0].isalpha() or (amount and not space):
        raise PlanError(f'"{text}" names no material. Write an amount and a name, such as 2 Coal.')
    return Term(amount, name, is_new=True)


def _beginning_with(start: str, materials: Sequence[str]) -> list[str]:
    """A material of exactly that name stands alone."""
    found = [each for each in materials if each.casefold().startswith(start.casefold())]
    return [each for each in found if each.casefold() == start.casefold()] or found
