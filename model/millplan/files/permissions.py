"""Who may read and write a file, and giving another file the same."""

import contextlib
import os
import stat
import struct
import sys
from pathlib import Path
from typing import NamedTuple, Self

_PRIVATE = 0o600
_ACL = "system.posix_acl_access"
_ACL_HEADER, _ACL_ENTRY, _ACL_GROUP_OBJ = 4, struct.Struct("<HHI"), 0x04


class Permissions(NamedTuple):
    """A file's owner, group and mode, and on Linux its access control list, if it has one."""

    owner: int
    group: int
    mode: int
    acl: bytes | None = None

    @classmethod
    def of(cls, path: Path) -> Self | None:
        """None if there is no such file."""
        try:
            status = path.stat()
        except FileNotFoundError:
            return None
        acl = None
        if sys.platform == "linux":
            with contextlib.suppress(OSError):
                acl = os.getxattr(path, _ACL)
        return cls(status.st_uid, status.st_gid, stat.S_IMODE(status.st_mode), acl)

    def give_to(self, descriptor: int) -> None:
        """As far as this user and the file system can: only root gives a file away."""
        for owner, group in ((-1, self.group), (self.owner, -1)):
            with contextlib.suppress(OSError):
                os.fchown(descriptor, owner, group)
        given = self if os.fstat(descriptor).st_gid == self.group else self._for_another_group()
        with contextlib.suppress(OSError):
            if given.acl and sys.platform == "linux":
                os.setxattr(descriptor, _ACL, given.acl)
            os.fchmod(descriptor, given.mode)

    def _for_another_group(self) -> Self:
        """The file's group may then do only what everyone may."""
        everyone = self.mode & stat.S_IRWXO
        if not self.acl:
            return self._replace(mode=self.mode & (~stat.S_IRWXG | everyone << 3))
        entries = (
            _ACL_ENTRY.pack(tag, rights & everyone if tag == _ACL_GROUP_OBJ else rights, whose)
            for tag, rights, whose in _ACL_ENTRY.iter_unpack(self.acl[_ACL_HEADER:])
        )
        return self._replace(acl=self.acl[:_ACL_HEADER] + b"".join(entries))


def open_private(path: str, flags: int) -> int:
    """An opener for `open`, whose new files only their owner can read."""
    return os.open(path, flags, _PRIVATE)


def permissions_for(target: Path, original: Path | None) -> Permissions | None:
    """For a file that takes `target`'s place, perhaps as a copy. None leaves it to the umask.

    A new copy has the original's, and its owner can edit it. A file that is replaced keeps its
    own, but is no more open to everyone than the original is.
    """
    replaced = Permissions.of(target)
    if original is None:
        return replaced
    copied = Permissions.of(original)
    if copied is None:  # it was moved or deleted while it was open
        return replaced or Permissions(-1, -1, _PRIVATE)
    if replaced is None:
        return copied._replace(mode=copied.mode | _PRIVATE)
    return replaced._replace(mode=replaced.mode & (copied.mode | ~stat.S_IRWXO))
