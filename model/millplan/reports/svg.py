"""SVG as plain data, which the template escapes and writes, and how wide its text comes out."""

import unicodedata
from typing import NamedTuple

PAGE_WIDTH = 700
"""A4 between its margins, in CSS pixels. report.css has the same."""


class Shape(NamedTuple):
    """One SVG element."""

    tag: str
    attributes: dict[str, str]
    text: str = ""


class Drawing(NamedTuple):
    """One SVG picture. `title` is for those who cannot see it."""

    title: str
    width: float
    height: float
    shapes: list[Shape]


def shape(tag: str, style: str, text: str = "", **attributes: float | str) -> Shape:
    """`style` is its classes in report.css."""
    written = {k: v if isinstance(v, str) else f"{v:.1f}" for k, v in attributes.items()}
    return Shape(tag, {"class": style, **written}, text)


def text_width(text: str, size: float = 10) -> float:
    """About what DejaVu Sans takes: the widest font that a browser is likely to fall back on."""
    return size * sum(map(_ems, text))


def clipped(text: str, width: float, size: float = 10) -> str:
    """Cut in the middle, since long names often differ only at the end."""
    short, keep = text, len(text) // 2
    while text_width(short, size) > width and keep > 1:
        keep -= 1
        short = f"{text[:keep]}…{text[-keep:]}"
    return short


def _ems(character: str) -> float:
    if character in " ,.:;'!|/()[]-fijlrtI":
        return 0.34
    if character in "%mwMW@…" or unicodedata.east_asian_width(character) in "WF":
        return 1.0
    return 0.72 if character.isupper() else 0.64 if character.isdigit() else 0.61
