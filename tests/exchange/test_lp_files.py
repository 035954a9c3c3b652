"""The sense and the names of .lp and .mps files, as CBC and HiGHS read them back."""

import json
import re
import subprocess
import sys

import highspy
import pytest

import millplan
from millplan_tui.cli.main import run

CBC = """
import json, sys, mip
model = mip.Model(solver_name=mip.CBC)
model.verbose = 0
model.read(sys.argv[1])
model.optimize()
print("\\n" + json.dumps([model.objective_value, {each.name: each.x for each in model.vars}]))
"""
NON_LATIN = ["Сталь", "Чугун", "Χάλυβας", "鋼", "钢", "ь", "ъ", "فولاذ", "🍞", "Coil Б", "Coil Г"]
NON_LATIN += ["Сталь горячекатаная 1", "Сталь горячекатаная 2", "𠀀" * 200, "Лом\nEnd"]
LATIN = {"Stal": "Stal", "Größe é": "Gro_e_e", "Łódź": "_odz", "5 µm²": "5_m2", "A-1 €": "A_1_"}


def by_highs(path):
    highs = highspy.Highs()
    highs.silent()
    assert highs.readModel(str(path)) == highspy.HighsStatus.kOk
    highs.run()
    values = zip(highs.getLp().col_names_, highs.getSolution().col_value, strict=True)
    return highs.getObjectiveValue(), dict(values)


def by_cbc(path):
    done = subprocess.run([sys.executable, "-c", CBC, path], capture_output=True, check=True)
    return json.loads(done.stdout.splitlines()[-1])


def traders(names, time):
    """Material number n sells n units, so a value tells whose variable it is."""
    return {
        "times": [{"time": time}],
        "materials": [{"material": name} for name in names],
        "material_times": [
            {"material": name, "buy_price": 1, "sell_price": 2, "sell_max": number}
            for number, name in enumerate(names, 1)
        ],
    }


@pytest.mark.parametrize("name", ["x.lp", "x.mps"])
def test_minimising_negates_the_optimum(tmp_path, name):
    foundry, path = millplan.examples()["foundry"], tmp_path / name
    assert run(["export", str(foundry), str(path), "--minimise"]) == 0
    text = path.read_text()
    assert "The objective is minus profit, minimised." in text and "OBJSENSE" not in text
    with millplan.open(foundry) as plan:
        plan.export(path.with_stem("usual"))
    best, _ = by_highs(path.with_stem("usual"))
    assert best > 0
    assert [by_highs(path)[0], by_cbc(path)[0]] == pytest.approx([-best] * 2, rel=1e-4)


def test_a_cost_that_is_minimised_is_not_negated(bakery, tmp_path):
    bakery.set("settings", objective="cost")
    bakery.set("material_times", material="Bread", sell_min=10)
    bakery.export(path := tmp_path / "x.mps", minimise=True)
    assert path.read_text().startswith("* The objective is cost, minimised.")
    assert 0 < by_highs(path)[0] == pytest.approx(bakery.solve().objective)


@pytest.mark.parametrize("name", ["out", "out.xlsx"])
def test_tables_cannot_be_minimised(bakery, tmp_path, name):
    with pytest.raises(millplan.FileError, match="leave --minimise out"):
        bakery.export(tmp_path / name, minimise=True)
    assert not (tmp_path / name).exists()


@pytest.mark.parametrize("name", ["x.lp", "x.mps"])
@pytest.mark.parametrize("read", [by_highs, by_cbc])
def test_every_variable_can_be_traced_to_its_name(load, tmp_path, name, read):
    names = [*NON_LATIN, *LATIN]
    load(traders(names, "一月")).export(path := tmp_path / name)
    legend = {}
    for alias, part in re.findall(r'^[*\\] (\w+) \+?= "(.*)"$', path.read_text("utf-8"), re.M):
        legend[alias] = legend.get(alias, "") + part
    spelt = {name: alias for alias, name in legend.items()} | LATIN
    assert (spelt["Чугун"], spelt["Сталь"], spelt["一月"]) == ("Chugun", "Stal_2", "YiYue")
    _, values = read(path)
    sold = [values[f"sell({spelt[millplan.printable(each)]},YiYue)"] for each in names]
    assert sold == pytest.approx(range(1, len(names) + 1))


def test_latin_names_need_no_legend(load, tmp_path):
    load(traders(LATIN, "Jän")).export(path := tmp_path / "x.mps")
    assert path.read_text("ascii").startswith(
        "* The objective is profit, maximised.\nNAME millplan FREE\nOBJSENSE\n    MAX\nROWS\n"
    )
