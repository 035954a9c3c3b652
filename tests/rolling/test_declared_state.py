"""Whatever ties one period to another must say what a roll does with it."""

import numpy as np
import pytest

from millplan import TABLES
from millplan.lp.generate import generate
from millplan.schema import families as f
from millplan.schema.fields import Measure, Role
from millplan.studies.rolling.handover import carrier_of
from tests.support.small_plant import small_plant

FAMILIES = list(f.FAMILIES.values())


def is_declared(family):
    return bool(family.carried_to or family.not_carried)


def undeclared_ties(model):
    """The families whose entries in the matrix join two periods, and that declare nothing.

    A material's balance takes entries from many families, so there the variable must declare.
    """

    def members(blocks):
        own = [block for block in blocks.values() if block.count]
        families = np.repeat([FAMILIES.index(b.family) for b in own], [b.count for b in own])
        return families, np.concatenate([np.nonzero(b.where)[1] for b in own])

    (variable, when), (row, then) = members(model.variables), members(model.constraints)
    columns, rows = model.program.columns, model.program.rows
    ties = when[columns] != then[rows]
    pairs = {(FAMILIES[a], FAMILIES[b]) for a, b in zip(variable[columns[ties]], row[rows[ties]])}  # noqa: B905
    owners = {own if constraint is f.BALANCE else constraint for own, constraint in pairs}
    return {each.name for each in owners if not is_declared(each)}


@pytest.fixture(scope="module")
def model(load):
    tables = small_plant(whole=True)
    tables["times"].append({"time": "Mar"})
    tables["material_times"][1]["order_lead_time"] = 1
    tables["activities"][0]["lead_time"] = 1
    tables["rules"].append({"rule": "Step", "span": "change"})
    tables["rule_materials"].append({"rule": "Step", "material": "Ore", "bought": 1})
    return generate(load(tables)._session.current())


def test_every_tie_between_periods_is_declared(model):
    blocks = model.variables | model.constraints
    absent = {each.name for each in FAMILIES} - {e.name for e in blocks if blocks[e].count}
    assert absent == {f"committed_{e.name}" for e in FAMILIES if e.decision}  # of one period each
    assert undeclared_ties(model) == set(), "declare carried_to, or not_carried"


@pytest.mark.parametrize("family", [f.BOUGHT, f.RULE, f.START_COUNT, f.OUTPUT_TOTAL])
def test_a_missing_declaration_is_noticed(model, monkeypatch, family):
    monkeypatch.setitem(family.__dict__, "carried_to", ())
    assert undeclared_ties(model) == {family.name}


def test_every_delay_and_opening_value_is_declared():
    for table in TABLES.values():
        for field in table.fields:
            if field.role is Role.OPENING:
                assert any(field.name in each.carried_to for each in FAMILIES), field.name
            if field.measure is Measure.PERIODS:
                own = [
                    each
                    for each in FAMILIES
                    if {each.name, getattr(each.part_of, "name", "")} & {*field.of}
                ]
                assert any(map(is_declared, own)), field.name
    assert all(is_declared(family) for family, flow in f.FLOWS if flow.lag or flow.delay)


def test_every_declared_field_is_filled_from_a_result():
    carriers = [each for each in FAMILIES if each.carried_to and each.result]
    assert all(map(carrier_of, carriers))
    filled = {name for each in carriers for name in each.carried_to}
    assert filled == {name for each in FAMILIES for name in each.carried_to}
    assert filled <= {name for table in TABLES.values() for name in table.by_name}
