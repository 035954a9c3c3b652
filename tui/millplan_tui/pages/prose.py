"""A page of sentences, each of which can lead somewhere."""

from collections.abc import Sequence
from typing import NamedTuple

from millplan import Place
from millplan_tui.state.intents import Intent
from millplan_tui.state.page import Cell, Column, Continued, Heading, Page
from millplan_tui.state.view import View
from millplan_tui.text import wrap
from millplan_tui.vocabulary import in_screen_words


class Sentence(NamedTuple):
    text: str
    link: Place | None = None
    style: str = ""
    hint: str = ""
    action: Intent | None = None


def prose_page(view: View, paragraphs: Sequence[Sentence | Heading], empty: str) -> Page:
    items: list[int | Heading] = []
    first_lines = {}
    for number, each in enumerate(paragraphs):
        if isinstance(each, Heading):
            items.append(each)
        else:
            first_lines[number], *rest = wrap(in_screen_words(each.text), view.options.width - 7)
            items += [number, *(Continued(f"   {line}", each.style) for line in rest)]

    def cell(number: int, _: int) -> Cell:
        sentence = paragraphs[number]
        assert isinstance(sentence, Sentence)
        hint = sentence.hint
        if sentence.link and not hint:
            hint = "Press Enter to go to the cell, and b to come back."
        return Cell(
            f"• {first_lines[number]}",
            sentence.style,
            link=sentence.link,
            hint=hint,
            action=sentence.action,
        )

    return Page(
        [Column("", names=True)],
        items,
        cell,
        empty=empty,
        words=lambda number: in_screen_words(paragraphs[number].text),
    )
