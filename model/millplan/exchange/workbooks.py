"""Opening a workbook, whose format is told by its content, as one grid per sheet.

python-calamine reads all these formats, but gives only values (tried with 0.11). An error such as
#N/A and a formula with no saved value both come back as a blank, which here means "no limit". It
tells nothing of number formats, so 5% is 0.05 and W01 is 1, nor of hidden rows. To recover those
takes a pass over every cell, which is all that our readers are. The tests hold them to its values.
"""

import io
import warnings
import zipfile
from collections.abc import Callable
from functools import cache, partial
from pathlib import Path

from millplan.exchange.grid import BadGrid, Cells, Grid
from millplan.exchange.sheet_cells import Sheets
from millplan.files.writing import reason
from millplan.schema import limits
from millplan.schema.problems import FileError

_DAMAGED = "is damaged, or not a workbook. Open it in a spreadsheet and save it as .xlsx."
_LOCKED = "is protected by a password. Save a copy without one."


def workbook_grids(path: Path) -> list[Grid]:
    try:
        _within(path.stat().st_size, limits.FILE_BYTES, "bytes")
        with warnings.catch_warnings(action="ignore"):
            sheets = _sheets(path.read_bytes())
    except BadGrid as error:
        raise FileError(f"{path} {error}") from None
    except ImportError:
        raise
    except Exception as error:  # the libraries raise all kinds for a damaged file
        if isinstance(error, OSError) and error.errno:
            raise FileError(f"{path} cannot be read: {reason(error)}.") from None
        raise FileError(f"{path} {_LOCKED if 'encrypted' in str(error) else _DAMAGED}") from error
    return [Grid(name, name, cache(partial(_guarded, read))) for name, read in sheets]


def _within(size: int, limit: int, what: str) -> None:
    if size > limit:
        raise BadGrid(f"has {size:,} {what}, over the limit of {limit:,}. Remove unused sheets.")


def _sheets(content: bytes) -> Sheets:
    """The readers are imported here, as their libraries are slow to load."""
    file = io.BytesIO(content)
    if not content.startswith(b"PK"):
        if "EncryptedPackage".encode("utf-16-le") in content:
            raise BadGrid(_LOCKED)
        from millplan.exchange import xls_reading

        return xls_reading.sheets(file)
    archive = zipfile.ZipFile(file)
    # zipfile never unpacks more than a member declares.
    unpacked = sum(member.file_size for member in archive.infolist())
    _within(unpacked, limits.UNPACKED_BYTES, "bytes when unpacked")
    if "content.xml" in archive.namelist():
        manifest = "META-INF/manifest.xml"
        if manifest in archive.namelist() and b"encryption-data" in archive.read(manifest):
            raise BadGrid(_LOCKED)
        from millplan.exchange import ods_reading

        return ods_reading.sheets(archive)
    if "encrypted-package" in archive.namelist():
        raise BadGrid(_LOCKED)
    from millplan.exchange import xlsb_reading, xlsx_reading
    from millplan.exchange.excel_package import ExcelPackage

    package = ExcelPackage(archive)
    return xlsb_reading.sheets(package) if package.is_binary else xlsx_reading.sheets(package)


def _guarded(read: Callable[[], Cells]) -> Cells:
    try:
        with warnings.catch_warnings(action="ignore"):
            return read()
    except BadGrid:
        raise
    except Exception as error:
        raise BadGrid(f"This sheet {_DAMAGED}") from error
