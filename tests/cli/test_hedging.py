import shlex
from pathlib import Path

import pytest

import millplan
from tests.support.hedging import farm

HEDGE = "hedge farm.plan base=1 good=1 poor=1 --until Spring"


@pytest.fixture
def farmer(tmp_path):
    farm(tmp_path / "farm.plan").close()


def test_the_json_has_the_contracts_keys(farmer, report):
    found = report(f"{HEDGE} --jobs 1")
    figures = [found[each] for each in ("objective", "foresight", "unhedged")]
    assert found["status"] == "optimal" and figures == pytest.approx([108390, 115405.5556, 107240])
    first = [found["cases"][0][each] for each in ("case", "probability", "objective", "foresight")]
    assert first == pytest.approx(["base", 1 / 3, 109350, 118600])
    assert [row["level"] for row in found["results"]["activities"]] == pytest.approx([170, 80, 250])
    assert report(f"{HEDGE} --worst")["objective"] == pytest.approx(59950)


def test_it_is_told_reported_and_committed(farmer, text, report):
    out, _ = text(f"{HEDGE} --report farm.txt --commit")
    for said in (out, Path("farm.txt").read_text(encoding="utf-8")):
        words = " ".join(said.split())
        assert "That is 1,150 better than planning for base alone." in words
        assert "Do this now, unlike the base plan" in words and "170 120" in words
    assert report("solve farm.plan --case poor")["objective"] == pytest.approx(48820)


@pytest.mark.parametrize("suffix", ["html", "xlsx"])
def test_every_kind_of_report_takes_a_hedge(farmer, text, suffix):
    text(f"{HEDGE} --report with.{suffix}")
    text(f"report farm.plan without.{suffix}")
    assert Path(f"with.{suffix}").stat().st_size > Path(f"without.{suffix}").stat().st_size + 500


def test_exit_statuses(farmer, text):
    assert "CASE=WEIGHT" in text("hedge farm.plan base --until Spring", status=2).err
    assert "case good" in text("hedge farm.plan base=1 good=-1 --until Spring", status=1).err
    assert "twice" in text("hedge farm.plan base=1 base=2 --until Spring", status=1).err
    assert text(f"{HEDGE} --report farm.pdf", status=1).out == ""
    assert "time limit" in text(f"{HEDGE} --time-limit 0", status=5).out
    text("set farm.plan facility_times facility=Land time=Spring cap_min=500 --case good")
    text("set farm.plan facility_times facility=Land time=Spring cap_max=400 --case poor")
    out, err = text(f"{HEDGE} --commit", status=3)
    assert "good and poor clash" in out and "nothing was written or committed" in err


def test_a_cancelled_hedge_is_not_committed(farmer, text, monkeypatch):
    hedge = millplan.hedge

    def interrupted(*given, cancel, **options):
        options["progress"] = lambda phase: phase == "hedging" and cancel.set()
        return hedge(*given, cancel=cancel, **options)

    monkeypatch.setattr(millplan, "hedge", interrupted)
    out, err = text(f"{HEDGE} --commit", status=5)
    assert "NOT PROVEN" in out and "nothing was written or committed" in err
    with millplan.open("farm.plan") as plan:
        assert not plan.commitments.all()


def test_futures_say_how_to_hedge_across_them(text, report):
    flour = "material_times buy_price material=Flour"
    _, err = text(f"futures bakery.plan {flour} --low -20% --high +50% --from Fri --name flour")
    command = err.partition("millplan ")[2]
    assert shlex.split(command)[-2:] == ["--until", "Thu"]
    likely, low, high = (each["foresight"] for each in report(command.strip())["cases"])
    assert low >= likely >= high and low > high
    assert (
        "exists already"
        in text(f"futures bakery.plan {flour} --low 1 --high 2 --name flour", status=1).err
    )
