"""The from-to matrix and the Gantt chart, by keys."""

import re

import pytest

import millplan
from millplan import Place
from millplan_tui.actions.navigation import go
from tests.support.folders import write_folder
from tests.support.lines import change, line
from tests.tui.test_plan_screen import open_tab


def imported(tmp_path, changes=()):
    tables = line({"Mon": "ABC", "Tue": "C"}, changes, start="A" if changes else None)
    tables["facility_times"][0]["cap_max"] = 40
    millplan.import_data(write_folder(tables, tmp_path / "plant"), "line.plan")
    return "line.plan"


def typed(ui, field):
    rows = ui.session.data.rows("changeovers")
    return {row["from"] + row["to"]: row[field] for row in rows if row[field] is not None}


async def test_the_matrix_is_out_of_sight_until_asked_for_and_takes_a_paste(start, tmp_path):
    async with start(imported(tmp_path)) as ui:
        await ui.press("3")
        assert "Changeovers" not in ui.screen
        await ui.press("M tab tab tab tab right")
        await ui.paste("-\t1,5\t2\n3\t0\tx\n\t4\t\n")
        assert typed(ui, "capacity") == {"AB": 1.5, "AC": 2, "BA": 3, "CB": 4}
        assert typed(ui, "allowed") == {"BC": 0}
        assert "x" in ui.screen.partition("time, h")[2].splitlines()[2]

        await ui.press("M down down down")
        await ui.paste("from/to\tc\tA\nB\t10\t20\nA\t30\t\n")
        assert typed(ui, "cost") == {"BC": 10, "BA": 20, "AC": 30}
        for text, words in (
            ("\tA\tZ\nB\t1\t2\n", 'no activity "Z"'),
            ("1\t2\t3\t4\n", "do not fit"),
        ):
            await ui.paste(text)
            assert words in ui.status
        await ui.press("u u")
        assert ui.session.data.rows("changeovers") == []


@pytest.mark.parametrize(
    "text",
    [
        "\t1\tx\r\r3\t\t\r\r",  # Windows's line ends, through tmux
        "\tA\tB\tC\r\rA\t\t1\tx\r\rB\t3\t\t\r\r",
        "\t\t\t\t\t\n\tHours\tA\tB\tC\t\n\tA\t\t1\tx\t\n\tB\t3\t\t\t\n\t\t\t\t\t\n",
    ],
)
async def test_blank_lines_and_margins_shift_nothing_in_a_paste(start, tmp_path, text):
    async with start(imported(tmp_path)) as ui:
        await ui.press("3 M tab tab tab tab right")
        await ui.paste(text)
        assert (typed(ui, "capacity"), typed(ui, "allowed")) == ({"AB": 1, "BA": 3}, {"AC": 0})


async def test_a_typed_x_forbids_a_change(start, tmp_path):
    async with start(imported(tmp_path, [change("A", "B", cost=5)])) as ui:
        go(ui.session, Place("changeovers", ("Line", "A", "B"), "cost"))
        await ui.press("enter x enter")
        assert (typed(ui, "cost"), typed(ui, "allowed")) == ({"AB": 5}, {"AB": 0})


async def test_a_cell_is_typed_found_and_cleared(start, tmp_path):
    changes = [change("A", "B", cost=5), change("B", "C", time="Tue", cost=9)]
    async with start(imported(tmp_path, changes), size=(80, 40)) as ui:
        for place in (
            Place("changeovers", ("Line", "B", "C"), "cost", "Tue"),
            Place("changeovers", ("Line", "C", "B"), "capacity"),
        ):
            go(ui.session, place)
            await ui.press("ctrl+l")
            assert ui.place == place
        await ui.press("enter")
        await ui.type("2")
        assert typed(ui, "capacity") == {"CB": 2} and "cost in Tue" in ui.screen
        await ui.press("delete")
        assert len(ui.session.data.rows("changeovers")) == 2

        go(ui.session, Place("facilities", ("Line",), "initial_activity"))
        await ui.press("enter down enter")
        assert ui.row("starts on") == ["›B"]


async def test_the_gantt_chart_shows_the_order_without_colour(start, tmp_path):
    changes = [change("A", "C", capacity=4, cost=50), change("A", "B", allowed="no")]
    changes += [change("C", "A", allowed="no")]
    async with start(imported(tmp_path, changes), ascii_only=True) as ui:
        await ui.press("s")
        await open_tab(ui, "Schedule")
        bars = [re.search(rf"\|.{name} +([#:.]+) ", ui.screen)[1] for name in "ACB"]
        assert bars == [
            "######................",
            "......::#####.........",
            ".............:#####...",
        ]
        await ui.press("right down down")
        assert "from A takes 4 h and costs 50. Run 2 lasts from 14 to 24 h." in ui.status
