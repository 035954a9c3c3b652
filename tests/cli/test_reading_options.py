"""--map, --ignore and the decimal marks, and what a plan remembers of them."""

from pathlib import Path

import pytest

import millplan
from millplan_tui.cli.main import cli
from tests.support.plans import files_in, flour_price

HOURS = '--map "Resource capacity=cap_max"'
UPDATE = "import facility_times.csv bakery.plan --update"


def write_hours(hours):
    Path("facility_times.csv").write_text(f"facility,Resource capacity\nOven,{hours}\n")


def oven(path="bakery.plan"):
    with millplan.open(path) as plan:
        return plan.data.cell(millplan.Place("facility_times", ("Oven",), "cap_max")).value


def test_whatever_takes_one_reading_option_takes_them_all():
    four = {"--encoding", "--decimal", "--map", "--ignore"}
    taken = {
        name: four & {flag for each in command.params for flag in each.opts}
        for name, command in cli.commands.items()
    }
    assert all(flags in (four, set()) for flags in taken.values())
    assert all(taken[name] for name in ("import", "export", "check", "solve", "sweep", "open"))


def test_a_plan_remembers_an_answer_until_another_is_given_or_it_is_forgotten(text, report):
    write_hours(11)
    assert HOURS in text(UPDATE, status=1).err
    text(f"{UPDATE} {HOURS} --dry-run")
    assert report("mappings bakery.plan") == {"mappings": {}}
    text(f"{UPDATE} {HOURS}")
    write_hours(12)
    text(UPDATE)
    assert oven() == 12

    write_hours(13)
    text(f"{UPDATE} --ignore 'resource CAPACITY'")  # it changes no data
    text(UPDATE)
    text("backup bakery.plan copy.plan")
    text("import bakery.plan fresh.plan")
    for name in ("bakery", "copy", "fresh"):
        assert report(f"mappings {name}.plan") == {"mappings": {"resource CAPACITY": None}}
    assert oven() == 12

    assert "Did you mean" in text("mappings bakery.plan --forget 'Resource cap'", status=1).err
    text("mappings bakery.plan --forget 'Resource capacity'")
    text(UPDATE, status=1)
    assert report("mappings copy.plan --forget-all") == {"mappings": {}}


def test_a_refused_import_remembers_nothing(text, tmp_path):
    write_hours(-1)
    before = files_in(tmp_path)
    assert "is negative" in text(f"{UPDATE} {HOURS}", status=1).err
    assert files_in(tmp_path) == before


def test_a_mapped_folder_solves_and_makes_a_plan_that_remembers(text, report):
    text("export bakery.plan data")
    hours = Path("data/facility_times.csv")
    hours.write_text(hours.read_text().replace("cap_max", "Resource capacity"))
    best = report("solve bakery.plan")["objective"]
    assert report(f"solve data {HOURS}")["objective"] == pytest.approx(best)
    text(f"import data new.plan {HOURS}")
    assert report("import data new.plan --replace")["changes"] == []
    assert oven("new.plan") == oven()


@pytest.mark.parametrize(
    ("line", "status", "told"),
    [
        ("check . --map cap_max", 2, "is not NAME=FIELD"),
        ("check . --map A=cap_max --ignore A", 2, "two meanings"),
        ("check bakery.plan --ignore A", 1, "no names to map"),
        ("solve bakery.plan --out out.pdf", 1, "End the name in .xlsx"),
        ("export . out --decimal ,", 2, "--out-decimal"),
    ],
)
def test_options_that_cannot_be_meant_are_refused_at_once(text, tmp_path, line, status, told):
    before = files_in(tmp_path)
    assert told in text(line, status=status).err
    assert files_in(tmp_path) == before


def test_the_mark_that_is_read_and_the_mark_that_is_written_are_kept_apart(text, bakery):
    Path("material_times.csv").write_text("material;buy_price\nFlour;1.125\n")
    for mark, price in ((",", 1125), (".", 1.125)):
        text(f"import material_times.csv bakery.plan --update --decimal {mark}")
        assert flour_price(bakery) == price
    text("export bakery.plan points")
    text("export points commas --out-decimal ,")
    text("export bakery.plan direct --decimal ,")
    for folder in ("commas", "direct"):
        assert b"Flour;;1,1250;" in Path(folder, "material_times.csv").read_bytes()
