"""The commands of docs/how-to/cases.md print what the page says."""

import re
from pathlib import Path

PAGE = Path(__file__).parents[2] / "docs" / "how-to" / "cases.md"


def test_the_page_is_true(text):
    blocks = re.findall(r"```console\n(.*?)```", PAGE.read_text("utf-8"), re.DOTALL)
    assert len(blocks) > 5
    for line in "".join(blocks).splitlines():
        if line.startswith("$ millplan "):
            printed = [each.split() for each in text(line[11:]).out.splitlines()]
        else:
            words = line.split()
            assert words in [each[: len(words)] for each in printed], line
