"""Every declared field and family, through everything that must be able to handle it.

Nothing here names a field, so a new one is walked as soon as it is declared. A new table needs a
row in `small_plant`.
"""

import ast
import re
from collections import Counter
from functools import cache
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

import millplan
import millplan_tui
from millplan import RESULT_TABLES, TABLES, Place
from millplan.explain.infeasibility.limits import GIVEN, Limits
from millplan.explain.infeasibility.relaxations import conditions_in
from millplan.explain.phrases import lifting_words, limit_words, repair_words
from millplan.lp.generate import generate
from millplan.schema.families import BALANCE, FAMILIES, HEADLINES
from millplan.schema.fields import Kind, Measure, Role
from millplan.solver.patch import patches_between
from tests.support.plans import all_rows
from tests.support.small_plant import FIELDS, fill_in, name_of, small_plant

IN_A_QUARTER = {Measure.FLOW: 0.25, Measure.RENT: 0.25, Measure.PERIODS: 4}
IN_A_QUARTER |= dict.fromkeys((Measure.STOCK, Measure.LOT, Measure.PRICE, Measure.RATIO), 1)
PLAIN_WORDS = {"blend", "overhead", "price", "running"}  # also labels, and the state of a job
FEATURE_CODE = {"schema", "lp", "checks", "costing"}


def program_of(plan):
    return generate(plan._session.current()).program


def plant_for(table, field):
    """The small plant, without rules, projects and changeovers unless the field needs them."""
    tables = small_plant()
    tables["project_facilities"][0]["time"] = None
    for name, other in TABLES.items():
        if {"rule", "project"} & ({*other.key_columns} - {*table.key_columns}):
            tables.pop(name, None)
    if not table.pairs:
        del tables["changeovers"]
    # What prices an optional family needs whatever brings that family about.
    for family in (FAMILIES[each] for each in field.of if field.role is Role.PRICE):
        for owner, other in family.fields:
            if family.optional and other.condition:
                tables[owner.name][0][other.name] = 1
    return tables


@pytest.mark.parametrize(("table", "field"), FIELDS, ids=name_of)
def test_a_field_is_handled_everywhere(load, tmp_path, table, field):
    plan = load(plant_for(table, field))
    before, program = plan.solve(), program_of(plan)
    plan.cases.new("Changed")
    plan.case = "Changed"
    try:
        place, value = fill_in(plan, table, field)
        check_declaration(plan, place, field)
        in_the_lp = patches_between(program, program_of(plan)) != []
        assert in_the_lp == field.changes_results
        assert before.stale is False and plan.solve().status == "optimal"
        questions = (check_why, check_range, check_conflicts, check_flows)
        for check in (check_refusals,) if field.for_costing else questions:
            check(plan, place, field)
        check_refine(plan, place, field, tmp_path)
        changes = millplan.compare(plan, ["base", "Changed"], jobs=1).data_changes
        assert [(each.place, each.after) for _, each in changes] == [(place, value)]
        check_files(plan, tmp_path)
    finally:
        plan.case = "base"
        plan.cases.delete("Changed")


def check_declaration(plan, place, field):
    assert field.label and field.help.endswith(".") and "{" not in plan.data.unit(place)
    assert (field.measure is Measure.NONE) == (field.kind is Kind.FLAG), "say what it measures"
    assert bool(field.of) == field.changes_results, "say which family it belongs to"
    assert set(field.of) <= set(FAMILIES)
    if field.role in (Role.LOWER, Role.UPPER):
        assert field.measure is FAMILIES[field.of[0]].measure
    if field.role is Role.LOWER:
        assert (field.below or "") == FAMILIES[field.of[0]].high


def check_why(plan, place, field):
    # A composition is asked about through its blend's specification.
    if place.table != "compositions":
        time = "Feb" if TABLES[place.table].timed else None
        when = time or "(Jan|Feb|any period)"
        assert re.search(rf" in {when}[,.:]", plan.why(place._replace(time=time)))


def check_range(plan, place, field):
    if field.kind is not Kind.FLAG:
        found = plan.range(place)
        value, objective = next(each for each in found.curve if each[0] != found.value and each[1])
        with plan.edit() as edit:
            edit.put(place, value)
        assert plan.solve().objective == approx(objective)
        plan.undo()


def check_refusals(plan, place, field):
    for question in (plan.why, plan.range, lambda at: millplan.sweep(plan, [at], [0, 1])):
        with pytest.raises(millplan.DataError, match=f"{field.name} changes unit costs alone"):
            question(place)


def check_conflicts(plan, place, field):
    data, is_limit = plan._session.current(), field.role in (Role.LOWER, Role.UPPER, *GIVEN)
    if field.condition and field.measure is Measure.NONE:
        assert f" ({field.name})" in limit_words(data, {place: 0})
        assert f" ({field.name})" in lifting_words(data, [place])
    elif is_limit or field.condition:
        assert re.search(rf"7.* \({field.name}\)", limit_words(data, {place: 7}))
    if is_limit or (field.eased and field.measure is not Measure.NONE):
        assert re.search(
            rf"2.* \({field.name} 7 to 5\)", repair_words(data, {place: 7}, {place: 5})
        )
    if is_limit:
        limits = Limits(generate(data))
        typed = limits.typed(limits.every())
        own = {value for at, value in typed.items() if at._replace(time=None) == place}
        assert plan.data.cell(place).value in own, "say which bound it is"
    if field.condition:
        assert place in [each._replace(time=None) for each in conditions_in(data)]
    if field.role is Role.LOWER:
        with plan.edit() as edit:
            edit.put(place._replace(field=field.below or field.name), 1e6)
            edit.put(place, 1e6)
            if field.measure is Measure.EVENTS:  # each has to take something that is limited
                edit.put(Place("project_facilities", ("Line", "Mill"), "capacity"), -1)
        found = plan.solve().explanation
        plan.undo()
        named = (limit.place for each in found.conflicts for limit in each.limits)
        for places in (named, (each for one in found.repairs for each in one.changes)):
            assert place in [each._replace(time=None) for each in places]


def check_flows(plan, place, field):
    result = plan.solve()
    for (material,) in plan.data.keys("materials"):
        for time in result.times:
            net = sum(each.sign * (each.amounts[time] or 0) for each in result.flows(material))
            assert net == approx(0, abs=1e-9), (material, time)


def check_refine(plan, place, field, folder):
    if field.measure is Measure.PERIODS and place.table == "activities":
        with pytest.raises(millplan.DataError, match=field.name):
            millplan.refine(plan, "Jan", folder / "parts.plan", into=4)
        return
    is_for_the_end = field.measure is Measure.STOCK and not TABLES[place.table].timed
    is_for_the_end &= field.role is Role.LOWER
    millplan.refine(plan, "Feb" if is_for_the_end else "Jan", folder / "parts.plan", into=4)
    if place.table.startswith(("rule", "project")) and place.table != "project_facilities":
        return  # these follow the solved plan: see tests/studies/test_refine_real_plants.py
    with millplan.open(folder / "parts.plan") as parts:
        key = parts.data.keys(place.table)[plan.data.keys(place.table).index(place.key)]
        in_jan = place._replace(time="Jan") if TABLES[place.table].timed else place
        was, now = plan.data.cell(in_jan).value, parts.data.cell(place._replace(key=key)).value
    if field.measure is Measure.DECAY:
        assert (1 - now) ** 4 == approx(1 - was)
        return
    assert now == approx(was * IN_A_QUARTER[field.measure] if field.kind is not Kind.FLAG else was)


def check_files(plan, folder):
    rows, plan.case = all_rows(plan), "base"
    for name in ("csv", "book.xlsx"):
        plan.export(folder / name)
        with millplan.open(folder / name, case="Changed") as again:
            assert all_rows(again) == rows


def test_every_family_is_in_the_small_plant_and_declares_what_it_does(load):
    plan = load(small_plant(whole=True))
    plan.solve()
    plan.commitments.commit()
    model = generate(plan._session.current())
    blocks, program = model.variables | model.constraints, model.program
    assert {each for each, block in blocks.items() if block.count} == set(FAMILIES.values())
    balances = model.constraints[BALANCE].index
    for family, block in model.variables.items():
        own = np.isin(program.columns, block.index)
        in_a_balance = family.flows or family.field(Role.OPENING)
        assert np.isin(program.rows[own], balances).any() == bool(in_a_balance), family.name
        assert bool(family.term) == bool(family.price), family.name
        assert not family.decision or family.result, family.name
        assert not family.misses or family.table.by_name[family.misses].role, family.name
    for family in blocks:
        spoken = family.part_of or family
        assert not family.result or (spoken.some and spoken.none), family.name


def test_every_result_column_has_a_value_and_a_why(load):
    plan = load(small_plant(whole=True))
    result = plan.solve()
    for name, table in RESULT_TABLES.items():
        for field in table.by_name.values():
            row = next(each for each in result.table(name) if each[field.name] is not None)
            key = tuple(row[each] for each in table.source.key_columns)
            assert row["time"] in plan.why(Place(name, key, field.name, row["time"]))


def test_studies_show_every_headline(load):
    plan = load(small_plant())
    plan.cases.new("Shut")
    plan.case = "Shut"
    plan.set("facility_times", facility="Mill", cap_max=0)
    plan.case = "base"
    changed = {each.place.field for each in millplan.compare(plan, ["base", "Shut"]).plan_changes}
    assert changed == {each.result.name for each in HEADLINES} | {"value", "made"}  # rule, change
    swung = {each.place.field for each in millplan.tornado(plan, most=50, jobs=1).swings}
    assert swung >= {each.price or each.high for each in HEADLINES}
    plan.cases.delete("Shut")


@cache
def constants_in(file):
    nodes = ast.walk(ast.parse(file.read_text(encoding="utf-8")))
    return {node.value for node in nodes if isinstance(node, ast.Constant)}


def test_only_a_feature_s_own_code_names_its_fields():
    names = {field.name for _, field in FIELDS if "_" in field.name}
    package = Path(millplan.__file__).parent
    named = [
        (file.name, name)
        for file in package.rglob("*.py")
        if FEATURE_CODE.isdisjoint(file.relative_to(package).parts)
        for name in names & constants_in(file)
    ]
    assert named == []


def test_an_advanced_field_is_named_in_at_most_five_files():
    """A name that is also a plain word of the results, or another table's field, is not counted."""
    names = Counter(field.name for _, field in FIELDS)
    names.update(each for table in RESULT_TABLES.values() for each in table.by_name)
    names.update(FAMILIES.keys() - {field.name for _, field in FIELDS if field.condition})
    own = {f.name for table, f in FIELDS if (table.advanced or f.advanced) and names[f.name] == 1}
    own -= PLAIN_WORDS
    files = {name: set() for name in own}
    for package in (millplan, millplan_tui):
        for file in Path(package.__file__).parent.rglob("*.py"):
            for name in own.intersection(constants_in(file)):
                files[name].add(str(file))
    assert {name: each for name, each in files.items() if len(each) > 5} == {}
