"""The extensive form of a two-stage stochastic program.

The cases' own programs stand side by side. After their rows come the non-anticipativity rows, by
which each shared decision is the same in all of them.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from millplan.common.arrays import Floats, Indices, Statuses
from millplan.lp.builder import Indicator, Model, Part
from millplan.lp.objectives import priorities, to_maximise
from millplan.lp.shared_decisions import SharedDecisions
from millplan.solver.program import AT_LOWER, BASIC, Program


def tied_together(shared: SharedDecisions) -> Model:
    """With no objective yet."""
    program, parts = _side_by_side(shared.models)
    integers = np.concatenate([each.model.integers + each.first_column for each in parts])
    indicators = [
        Indicator(rows + part.first_row, switches + part.first_column, idle_at)
        for part in parts
        for rows, switches, idle_at in part.model.indicators
    ]
    program, first = _with_ties(program, parts, shared), parts[0].model
    return Model(program, first.data, {}, {}, [], integers, indicators, [], first.measure, parts)


def extensive_form(shared: SharedDecisions, probabilities: Sequence[float], worst: bool) -> Model:
    """Its objectives are the expected value of each priority, after the worst of the first."""
    model = tied_together(shared)
    program, objectives = model.program, {}
    if worst:
        program = _with_worst(program, model.parts)
        objectives[f"worst {model.measure}"] = program.objective
    for name in priorities(model.data):
        objectives[f"expected {name}"] = prices = np.zeros(program.width)
        for part, probability in zip(model.parts, probabilities, strict=True):
            prices[part.columns] = probability * to_maximise(part.model, name)
    measure = next(iter(objectives))
    program = replace(program, objective=objectives[measure])
    return replace(model, program=program, measure=measure, objectives=objectives)


def joint_basis(model: Model, bases: Sequence[Statuses | None]) -> Statuses | None:
    """From each case's own optimal basis. For an expected objective it is dual feasible."""
    program = model.program
    columns = np.full(program.width, AT_LOWER, np.int8)
    rows = np.full(program.height, BASIC, np.int8)
    for part, basis in zip(model.parts, bases, strict=True):
        if basis is None:
            return None
        columns[part.columns], rows[part.rows] = np.split(basis, [part.model.program.width])
    return np.concatenate((columns, rows))


def _side_by_side(models: Sequence[Model]) -> tuple[Program, tuple[Part, ...]]:
    programs = [each.program for each in models]

    def firsts(counts: list[int]) -> list[int]:
        return [int(each) for each in np.cumsum([0, *counts[:-1]])]

    def joined(name: str) -> Floats:
        return np.concatenate([getattr(each, name) for each in programs])

    def renumbered(name: str, offsets: list[int]) -> Indices:
        pairs = zip(programs, offsets, strict=True)
        return np.concatenate([getattr(each, name) + first for each, first in pairs])

    columns, rows = firsts([e.width for e in programs]), firsts([e.height for e in programs])
    column_groups = firsts([each.column_groups.max(initial=-1) + 1 for each in programs])
    row_groups = firsts([each.row_groups.max(initial=-1) + 1 for each in programs])
    program = Program(
        np.zeros(sum(each.width for each in programs)),
        joined("lower"),
        joined("upper"),
        joined("row_lower"),
        joined("row_upper"),
        renumbered("rows", rows),
        renumbered("columns", columns),
        joined("values"),
        renumbered("column_groups", column_groups),
        renumbered("row_groups", row_groups),
    )
    entries = firsts([len(each.values) for each in programs])
    return program, tuple(map(Part, models, columns, rows, entries, row_groups))


def _with_ties(program: Program, parts: Sequence[Part], shared: SharedDecisions) -> Program:
    """Each decision equals that of the first case that has it. That one is 0 if a case lacks it."""
    offsets = np.array([each.first_column for each in parts])[:, None, None]
    followers, leaders, zeros = [], [], []
    for each in shared.families:
        has, columns = each.columns >= 0, each.columns + offsets
        leader = np.take_along_axis(columns, has.argmax(axis=0)[None], axis=0)
        follows = has & (columns != leader)
        followers.append(columns[follows])
        leaders.append(np.broadcast_to(leader, columns.shape)[follows])
        zeros.append(leader[0][each.lacked])
    own, theirs = np.concatenate([*followers, *zeros]), np.concatenate(leaders)
    rows, nothing = program.height + np.arange(len(own)), np.zeros(len(own))
    groups = program.row_groups.max(initial=-1) + 1
    groups += np.unique(program.column_groups[own], return_inverse=True)[1]
    tied = program.with_rows(nothing, nothing)
    tied = replace(tied, row_groups=np.append(program.row_groups, groups))
    return tied.with_entries(rows, own, 1.0).with_entries(rows[: len(theirs)], theirs, -1.0)


def _with_worst(program: Program, parts: Sequence[Part]) -> Program:
    """gain − loss ≤ each case's objective, and it is maximised. No variable may be negative."""
    gain, first, count = program.width, program.height, len(parts)
    program = program.with_variables(np.zeros(2), np.full(2, np.inf), np.zeros(2, np.intp))
    program = program.with_rows(np.zeros(count), np.full(count, np.inf))
    program.objective[gain:] = 1.0, -1.0
    prices = np.concatenate([each.model.program.objective for each in parts])
    row_of = first + np.repeat(np.arange(count), [each.model.program.width for each in parts])
    priced, rows = np.flatnonzero(prices), first + np.arange(count)
    program = program.with_entries(row_of[priced], priced, prices[priced])
    program = program.with_entries(rows, np.array([gain]), -1.0)
    return program.with_entries(rows, np.array([gain + 1]), 1.0)
