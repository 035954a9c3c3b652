"""What the terminal can show, and how to write for one that has only ASCII."""

import os
import sys
import unicodedata
from functools import lru_cache

from rich.cells import cell_len

_DRAWN = {
    "─━▔▄╌–—−": "-",
    "│┃▏▕▌▐▊▎": "|",
    "┌┐└┘├┤┬┴┼╭╮╰╯": "+",
    "█▀▇": "#",
    "▆": "*",  # these and the next ones keep the order of sparklines and shades
    "▓": "+",
    "▅": "=",
    "▃▒": ":",
    "▁": "_",
    "…": "~",
    "·•▂░": ".",
    "›▸→": ">",
    "‹←": "<",
    "↑▲": "^",
    "↓▼": "v",
}
_ASCII = {char: plain for chars, plain in _DRAWN.items() for char in chars}


def has_terminal() -> bool:
    return sys.stdin is not None and sys.stdin.isatty() and sys.stdout.isatty()


def locale_is_utf8() -> bool:
    """Python turns the C locale into C.UTF-8 for itself, and says so by its UTF-8 mode."""
    chosen = next(
        (value for name in ("LC_ALL", "LC_CTYPE", "LANG") if (value := os.environ.get(name))), ""
    )
    coerced = sys.flags.utf8_mode and "PYTHONUTF8" not in os.environ and sys.version_info < (3, 15)
    return "utf8" in chosen.lower().replace("-", "") and not (coerced and chosen == "C.UTF-8")


@lru_cache(maxsize=4096)
def _plain(char: str) -> str:
    base = unicodedata.normalize("NFD", char)[0]
    return _ASCII.get(char) or (base if base.isascii() else "?" * cell_len(char))


def to_ascii(text: str) -> str:
    """The same number of cells, in ASCII."""
    return text if text.isascii() else "".join(map(_plain, text))
