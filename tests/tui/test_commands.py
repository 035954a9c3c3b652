import os
import random

import pytest

from millplan_tui.commands import BY_ID, COMMANDS, Command, command_for

SITUATIONS = (
    "2 escape",
    "2 right right",
    "escape 3 tab right",
    "escape 1",
    "s ! tab tab tab",
    "tab tab",
    "7 tab tab tab",
    "9",
    "k Z enter 9 G",
    "2 right W enter enter",
    "escape Q enter",
)
TMUX_LOSES = {"ctrl+enter", "alt+enter", "ctrl+m", "ctrl+h", "ctrl+i", "ctrl+b"}


def test_every_command_has_a_key_that_any_terminal_delivers():
    assert all(each.keys and not TMUX_LOSES & set(each.keys) for each in COMMANDS)
    assert not {*"ABCDFHZ~;"} & {key for each in COMMANDS for key in each.keys}, "split arrows"
    assert len(BY_ID) == len(COMMANDS)


def test_no_command_is_hidden_by_an_earlier_one_that_always_applies():
    taken = {}
    for each in COMMANDS:
        assert not taken.keys() & {*each.keys}, each.name
        if each.applies is Command.applies:
            taken |= dict.fromkeys(each.keys, each.name)
    assert taken


async def test_every_command_runs(start):
    waiting = [each for each in COMMANDS if each.name != "quit"]
    async with start("bakery") as ui:
        for keys in SITUATIONS:
            await ui.press(keys)
            ui.session.nav.remember()
            spot = ui.session.nav.trail[-1]
            for command in list(waiting):
                ui.session.nav.trail.append(spot)
                await ui.press("b")
                if command_for(ui.session, command.keys[0]) is command:
                    await ui.press(command.keys[0])
                    assert not ui.app.failures and "does not apply" not in ui.status, command.name
                    waiting.remove(command)
                    await ui.press("escape" if ui.app.is_asking else "")
        assert [each.name for each in waiting] == []
        await ui.pilot.press("q")
        assert ui.app._exit


async def test_help_and_the_palette_come_from_the_table(start):
    async with start("bakery", size=(110, 140)) as ui:
        await ui.press("M ?")
        assert all(each.help in ui.prose for each in COMMANDS)
        await ui.press("end")
        assert "stock cost inv_cost" in ui.prose and "margin reduced_cost" in ui.prose
        await ui.press("escape :")
        assert "fill right" not in ui.screen
        await ui.type("solve")
        assert "optimal" in ui.lines[0]


@pytest.mark.parametrize("seed", range(int(os.environ.get("SEEDS", 3))))
async def test_random_keys_never_meet_a_fault(start, seed):
    rng = random.Random(seed)
    outside = {"q", "ctrl+q", "ctrl+o", "I", "E", "X", "L", "N", "ctrl+s", ":", "ctrl+p"}
    keys = [key for each in COMMANDS for key in each.keys[:1] if key not in outside]
    keys += ["enter", "right", "down", "tab", "y", "escape"] * 6 + list("0.%+-")
    async with start(rng.choice(["bakery", "foundry"]) if seed > 1 else "bakery") as ui:
        for _ in range(40):
            await ui.press(" ".join(rng.choices(keys, k=6)))
            assert not ui.app.failures, ui.screen
