"""The linear program as an .lp or .mps file."""

import math
from collections.abc import Iterator

from millplan.common.wording import printable
from millplan.lp.builder import Model
from millplan.lp.labels import aliases, labels
from millplan.lp.objectives import MINIMISED

_SENSES = {"E": "=", "G": ">=", "L": "<="}
_COMMENT_WIDTH = 60  # characters of a name: CBC reads lines into a buffer of fixed size


def _constraints(model: Model) -> list[list[tuple[str, str, float]]]:
    """For each row, its name, sense and limit: none if it is free, and two if it is ranged.

    Solvers do not agree on how an LP file writes a range.
    """
    lower, upper = model.program.row_lower.tolist(), model.program.row_upper.tolist()
    names = labels(model.data, model.constraints.values())
    rows = []
    for name, low, high in zip(names, lower, upper, strict=True):
        if low == high:
            rows.append([(name, "E", low)])
        elif math.isfinite(low) and math.isfinite(high):
            rows.append([(f"{name}_min", "G", low), (f"{name}_max", "L", high)])
        else:
            sides = ((name, "G", low), (name, "L", high))
            rows.append([side for side in sides if math.isfinite(side[2])])
    return rows


def _columns(model: Model, minimise: bool) -> Iterator[tuple[str, float, list[tuple[int, float]]]]:
    sign = -1.0 if minimise else 1.0
    starts, rows, values = (part.tolist() for part in model.program.by_column())
    for at, name in enumerate(labels(model.data, model.variables.values())):
        span = slice(starts[at], starts[at + 1])
        entries = list(zip(rows[span], values[span], strict=True))
        yield name, sign * float(model.program.objective[at]) + 0.0, entries


def _bounds(model: Model, names: list[str]) -> Iterator[tuple[str, float, float]]:
    return zip(names, model.program.lower.tolist(), model.program.upper.tolist(), strict=True)


def _comments(model: Model, minimise: bool) -> Iterator[str]:
    """What the objective is, and the name that each alias stands for.

    A file holds one objective, so later priorities are not in it.
    """
    minus = "minus " if (model.measure in MINIMISED) != minimise else ""
    yield f"The objective is {minus}{model.measure}, {'minimised' if minimise else 'maximised'}."
    for name, alias in aliases(model.data).items():
        for at in range(0, len(name), _COMMENT_WIDTH):
            yield f'{alias} {"+=" if at else "="} "{printable(name[at : at + _COMMENT_WIDTH])}"'


def _term(value: float, name: str) -> str:
    return f"  {'-' if value < 0 else '+'} {abs(value)!r} {name}"


def lp_lines(model: Model, minimise: bool) -> Iterator[str]:
    terms: list[list[str]] = [[] for _ in range(model.program.height)]
    names = []
    yield from (f"\\ {comment}" for comment in _comments(model, minimise))
    yield from ("Minimize" if minimise else "Maximize", " objective:")
    for name, gain, entries in _columns(model, minimise):
        names.append(name)
        yield _term(gain, name)
        for row, value in entries:
            terms[row].append(_term(value, name))
    yield "Subject To"
    for sides, row_terms in zip(_constraints(model), terms, strict=True):
        for name, sense, limit in sides:
            yield f" {name}:"
            yield from row_terms or [_term(0.0, names[0])]
            yield f"  {_SENSES[sense]} {limit!r}"
    yield "Bounds"
    for name, low, high in _bounds(model, names):
        if math.isfinite(high):
            yield f" {low!r} <= {name} <= {high!r}"
        elif low:
            yield f" {name} >= {low!r}"
    if len(model.integers):
        yield from ("General", *(f" {names[each]}" for each in model.integers.tolist()))
    yield "End"


def mps_lines(model: Model, minimise: bool) -> Iterator[str]:
    rows, names = _constraints(model), []
    yield from (f"* {comment}" for comment in _comments(model, minimise))
    yield "NAME millplan FREE"
    if not minimise:
        yield from ("OBJSENSE", "    MAX")
    yield from ("ROWS", " N objective")
    yield from (f" {sense} {name}" for sides in rows for name, sense, _ in sides)
    yield "COLUMNS"
    integers, whole = set(model.integers.tolist()), set()
    for number, (name, gain, entries) in enumerate(_columns(model, minimise)):
        names.append(name)
        if number in integers:
            whole.add(name)
            yield " MARKER 'MARKER' 'INTORG'"
        yield f" {name} objective {gain!r}"
        yield from (f" {name} {side[0]} {value!r}" for row, value in entries for side in rows[row])
        if number in integers:
            yield " MARKER 'MARKER' 'INTEND'"
    yield "RHS"
    yield from (f" RHS {name} {limit!r}" for sides in rows for name, _, limit in sides if limit)
    yield "BOUNDS"
    for name, low, high in _bounds(model, names):
        if low:
            yield f" LO BOUND {name} {low!r}" if math.isfinite(low) else f" MI BOUND {name}"
        if math.isfinite(high):
            yield f" UP BOUND {name} {high!r}"
        elif name in whole:  # or a reader takes it for a yes or no
            yield f" PL BOUND {name}"
    yield "ENDATA"
