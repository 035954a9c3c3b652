"""From a text file's bytes to its text."""

import codecs
import re
from collections.abc import Callable

from millplan.common.wording import quoted
from millplan.exchange.grid import BadGrid

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = [f"cp{page}" for page in (*range(1250, 1258), 874, 932)] + ["gbk", "cp949", "big5"]
# What another code page looks like when read as Western: runs of accents, or signs inside words.
_NOT_WESTERN = re.compile(r"[\xc0-\xff]{3}|[^\W\d][¡-¬®-³¶-¿‚ƒ„†‡ˆ‰‹˜›]+[^\W\d]")


def decode(
    content: bytes, encoding: str | None = None, folder_text: Callable[[], bytes] = bytes
) -> tuple[str, str]:
    """The text, and a warning if its encoding had to be guessed.

    The guess is made on all of `folder_text`, so that a name reads alike in each of its files.
    """
    marked = next((name for mark, name in _MARKS if content.startswith(mark)), None)
    if not marked and content[:200].count(0) > 2:
        even, odd = content[:200:2].count(0), content[1:200:2].count(0)
        marked = "utf-16-be" if even > odd else "utf-16-le"
    if marked or encoding:
        return _strictly(content, marked or encoding or ""), ""
    if not needs_code_page(content):
        return _strictly(content, "utf-8"), ""
    if _utf8_lines(content):
        _strictly(content, "utf-8")  # part UTF-8 and part not: no one encoding reads it all
    page = _code_page(folder_text() or content)
    text = _strictly(content, page)
    sample = re.search(r"[^,;\t\r\n]{0,20}[^\x00-\x7f][^,;\t\r\n]{0,20}", text)
    return text, (
        f"The file is not UTF-8 and was read as {page}, which gives "
        f"{quoted(sample[0] if sample else '')}. "
        "If that is wrong, save it as CSV UTF-8, or name the code page with --encoding."
    )


def needs_code_page(content: bytes) -> bool:
    if b"\0" in content[:200] or content.startswith(tuple(mark for mark, _ in _MARKS)):
        return False
    try:
        content.decode("utf-8")
    except UnicodeDecodeError:
        return True
    return False


def _utf8_lines(content: bytes) -> str:
    """The lines that are valid UTF-8 with a Latin accent or a longer character in them."""
    lines = (line.decode("utf-8", "replace") for line in content.splitlines() if not line.isascii())
    telling = re.compile("[\xa0-\xff\u2000-\uffff]")
    return "".join(line for line in lines if "\ufffd" not in line and telling.search(line))


def _code_page(content: bytes) -> str:
    western = content.decode("cp1252", "replace")
    if "\ufffd" not in western and not _NOT_WESTERN.search(western):
        return "cp1252"
    from charset_normalizer import from_bytes

    best = from_bytes(content, cp_isolation=_CODE_PAGES, threshold=0.5).best()
    return best.encoding if best else "cp1252"


def _strictly(content: bytes, encoding: str) -> str:
    try:
        text = content.decode(encoding)
    except LookupError:
        raise BadGrid(
            f"There is no encoding {quoted(encoding)}. Name one such as cp1250."
        ) from None
    except UnicodeError as error:
        row = content.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise BadGrid(f"This is not {encoding} text. Save the file as CSV UTF-8.", row) from None
    if "\0" in text:
        raise BadGrid("This is not a text file. Save it as CSV UTF-8.")
    return text.removesuffix("\x1a")  # DOS's end of file
