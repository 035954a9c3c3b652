import re
from pathlib import Path

import millplan

TUTORIAL = Path(__file__).parents[2] / "docs" / "tutorial" / "first-plan.md"


async def test_the_tutorial_does_what_it_says(start):
    millplan.new("mill.plan").close()
    steps = [
        line.split("|")[2:-1]
        for line in TUTORIAL.read_text(encoding="utf-8").splitlines()
        if "| `" in line
    ]
    assert len(steps) > 15
    async with start("mill.plan") as ui:
        for keys, *seen in steps:
            for word in re.findall("`(.+?)`", keys):
                named = word.isupper() and len(word) > 1
                await ui.press(
                    word.lower().replace("esc", "escape")
                    if named
                    else " ".join(each.replace(" ", "space") for each in word)
                )
            for text in re.findall("`(.+?)`", "".join(seen)):
                assert text in ui.prose, ui.screen
