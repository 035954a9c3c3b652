"""The format in which an export is written, by the name that the user gives it."""

from pathlib import Path
from typing import Literal

from millplan.common.wording import listed
from millplan.files.writing import refuse_unreachable
from millplan.schema.problems import FileError

Content = Literal["data", "results", "sweep"]
Format = Literal["csv", "xlsx", "lp", "mps"]

_FILES: dict[Content, dict[str, Format]] = {
    "data": {".xlsx": "xlsx", ".lp": "lp", ".mps": "mps"},
    "results": {".xlsx": "xlsx"},
    "sweep": {".csv": "csv", ".txt": "csv", ".xlsx": "xlsx"},
}
# Not the mimetypes module's list, by which plan.a and plan.c would be files.
_WELL_KNOWN = {
    f".{suffix}"
    for family in (
        "xls xlsx xlsm xlsb xlt xltx xltm ods fods numbers csv tsv tab txt",
        "pdf doc docx odt rtf ppt pptx odp md tex html htm",
        "json jsonl xml yaml yml toml parquet feather pickle pkl",
        "plan db sqlite sqlite3 sql mdb accdb dbf lp mps nl gms",
        "zip gz tgz tar bz2 xz 7z rar png jpg jpeg gif svg bmp tif tiff",
    )
    for suffix in family.split()
}


def export_format(path: Path, content: Content) -> Format:
    """Raises FileError for a well-known extension that this content is not written as.

    Any other name is CSV: a folder of files, or for a sweep, one file.
    """
    refuse_unreachable(path)
    suffix, files = path.suffix.lower(), _FILES[content]
    if suffix in files:
        return files[suffix]
    if suffix not in _WELL_KNOWN or path.is_dir():
        return "csv"
    cure = f"End the name in {listed(list(files), last='or')}"
    if content != "sweep":
        cure += ", or leave the ending out for a folder of CSV files"
    if suffix == ".plan":
        cure += ". To copy a plan, use millplan backup"
    raise FileError(f"{path}: the {content} cannot be written as a {suffix} file. {cure}.")
