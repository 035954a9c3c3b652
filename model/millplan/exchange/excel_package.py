"""The zip archive of an .xlsx or .xlsb workbook, and how its parts are found."""

import posixpath
import zipfile
from typing import IO, NamedTuple
from urllib.parse import unquote

from defusedxml.ElementTree import parse


class _Link(NamedTuple):
    kind: str  # the last word of its type, which Strict Open XML shares with the usual form
    part: str


class ExcelPackage:
    """Finds parts by the relationships that lead to them. Their names match in any letter case."""

    def __init__(self, archive: zipfile.ZipFile) -> None:
        self._archive = archive
        self._members = {_plain(name): name for name in archive.namelist()}
        books = (link.part for link in self._links("").values() if link.kind == "officeDocument")
        self.workbook = next(books, "xl/workbook.xml")
        self.is_binary = self.workbook.endswith(".bin")
        self._book_links = self._links(self.workbook)

    def open(self, part: str) -> IO[bytes]:
        return self._archive.open(self._members[part])

    def shared_part(self, kind: str) -> str | None:
        """The workbook's "styles" or "sharedStrings", if it has any."""
        linked = [link.part for link in self._book_links.values() if link.kind == kind]
        usual = _plain(f"xl/{kind}{posixpath.splitext(self.workbook)[1]}")
        return next((part for part in (*linked, usual) if part in self._members), None)

    def sheet_part(self, link_id: str) -> str | None:
        """None for a sheet that has no cells, such as a chart."""
        if not link_id or self._book_links[link_id].kind == "chartsheet":
            return None
        return self._book_links[link_id].part

    def _links(self, source: str) -> dict[str, _Link]:
        folder, name = posixpath.split(source)
        listing = posixpath.join(folder, "_rels", f"{name}.rels")
        return {
            link.get("Id"): _Link(
                link.get("Type", "").rpartition("/")[2],
                _plain(posixpath.join(folder, link.get("Target", ""))),
            )
            for link in (parse(self.open(listing)).getroot() if listing in self._members else ())
        }


def _plain(name: str) -> str:
    return posixpath.normpath(unquote(name).replace("\\", "/")).lstrip("/").lower()
