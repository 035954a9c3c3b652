"""Writing a file so that it is either whole or not there."""

import contextlib
import errno
import os
import secrets
from collections.abc import Iterator
from pathlib import Path

from millplan.files.permissions import open_private, permissions_for
from millplan.files.scratch import cleaning_up
from millplan.schema.problems import FileError


def refuse_unreachable(path: Path) -> None:
    """It need not exist. Behind a closed folder, even asking whether it does raises OSError."""
    try:
        path.exists()
    except OSError as error:
        raise FileError(
            f"{path} cannot be reached: {reason(error)}. Check its name and its folder's "
            "permissions."
        ) from None


def refuse_to_overwrite(path: Path, force: bool) -> None:
    refuse_unreachable(path)
    if path.is_dir():
        raise FileError(f"{path} is a folder. Give the name of a file.")
    if path.exists() and not force:
        raise FileError(
            f"{path} exists already. Choose another name, or overwrite it with --force."
        )


@contextlib.contextmanager
def replacing(path: Path, original: Path | None = None) -> Iterator[Path]:
    """An empty scratch file beside `path`, which takes its place if all goes well.

    If it is to be a copy, `original` is the file whose permissions and group it takes.
    """
    target = path.resolve()
    if not target.parent.is_dir():
        raise FileError(f"There is no folder {path.parent}. Make it first, or choose another.")
    scratch = target.with_name(f".{target.name[:100]}.{secrets.token_hex(4)}.tmp")
    try:
        permissions = permissions_for(target, original)
        with cleaning_up(scratch.unlink):
            with open(scratch, "xb", opener=open_private if permissions else None) as file:
                yield scratch
                os.fsync(file.fileno())
                if permissions:
                    permissions.give_to(file.fileno())
            scratch.replace(target)
    except OSError as error:
        if error.errno in (errno.ENOSPC, errno.EDQUOT):
            raise FileError(
                f"{path} could not be written: the disk is full ({reason(error)}). Free some "
                "space and try again."
            ) from error
        raise FileError(f"{path} could not be written: {reason(error)}.") from error


def reason(error: OSError) -> str:
    return (error.strerror or str(error)).lower()
