"""Who can read and write copies and journals. Some tests need root, to act as other users."""

import os
import shutil
import signal
import stat
import struct
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest

import millplan
from millplan.files.writing import replacing
from millplan.store import migrations
from tests.support.plans import flour_price, rows_in, set_flour

needs_root = pytest.mark.skipif(os.geteuid() != 0, reason="it acts as other users")
ANN, BEN, OUTSIDER, PLANNERS = 61001, 61002, 61003, 61000

# Everything is imported while still root: Python itself may be in root's home.
AS_USER = """
import os, signal, sys, millplan
path, user, *groups = sys.argv[1], *map(int, sys.argv[2:])
millplan.open(millplan.examples()["bakery"]).close()
os.setgroups(groups), os.setgid(user), os.setuid(user), os.umask(0o077)

def set_price(price):
    with millplan.open(path) as plan:
        plan.set("material_times", material="Flour", buy_price=price)

def crash(cache_size):
    # With a cache of one page, the plan is half written. With more, only the journal is.
    plan = millplan.open(path)
    connection = plan._session.file.database.connection()
    connection.execute(f"PRAGMA cache_size = {cache_size}")
    with plan.edit() as edit:
        edit.add_times(f"Day {number}" for number in range(1000))
        connection.set_trace_callback(
            lambda sql: sql == "COMMIT" and os.kill(os.getpid(), signal.SIGKILL)
        )
"""


def as_user(user, plan, script, status=0):
    groups = [str(PLANNERS)] * (user != OUTSIDER)
    command = [sys.executable, "-c", AS_USER + script, plan, str(user), *groups]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == status, done.stderr
    return done.stderr


def mode(path):
    return stat.S_IMODE(path.stat().st_mode)


def access(path):
    return path.stat().st_uid, path.stat().st_gid, mode(path)


@pytest.fixture(autouse=True)
def usual_umask():
    before = os.umask(0o022)
    yield
    os.umask(before)


@pytest.fixture
def shared(bakery_file):
    """Ann's plan, in a folder of the planners that does not pass its group on."""
    with tempfile.TemporaryDirectory() as folder:
        plan = Path(shutil.copy(bakery_file, folder))
        for path, bits in ((plan.parent, 0o770), (plan, 0o660)):
            os.chown(path, ANN, PLANNERS)
            path.chmod(bits)
        yield plan


@pytest.mark.parametrize("bits", [0o600, 0o660])
def test_every_copy_has_the_plans_mode(bakery, tmp_path, monkeypatch, bits):
    bakery.path.chmod(bits)
    bakery.backup(tmp_path / "copy.plan")
    millplan.import_data(bakery.path, tmp_path / "imported.plan")
    millplan.refine(bakery, "Fri", tmp_path / "refined.plan", into=2)
    millplan.import_data(millplan.examples()["dairy"], bakery, mode="replace")
    monkeypatch.setattr(migrations, "STEPS", [*migrations.STEPS, Path(os.devnull)])
    millplan.open(bakery.path).close()
    assert [mode(each) for each in tmp_path.iterdir()] == [bits] * 6


def test_a_copy_is_private_while_it_is_written(bakery_file, tmp_path):
    with replacing(tmp_path / "copy.plan", bakery_file) as scratch:
        assert mode(scratch) == 0o600


@pytest.mark.parametrize(
    ("plan", "old", "copy"),
    [(0o444, None, 0o644), (0o644, 0o600, 0o600), (0o600, 0o660, 0o660), (0o600, 0o644, 0o640)],
)
def test_a_copy_of_a_read_only_plan_or_over_an_old_file(bakery, tmp_path, plan, old, copy):
    bakery.path.chmod(plan)
    if old:
        (tmp_path / "copy.plan").touch()
        (tmp_path / "copy.plan").chmod(old)
    bakery.backup(tmp_path / "copy.plan", force=True)
    assert mode(tmp_path / "copy.plan") == copy


def test_new_plans_and_exports_follow_the_umask(tmp_path):
    with millplan.new(tmp_path / "new.plan", example="bakery") as plan:
        plan.export(tmp_path / "new.lp")
    assert [mode(each) for each in tmp_path.iterdir()] == [0o644] * 2


def test_a_copy_has_the_plans_access_control_list(bakery, tmp_path):
    """Only the owner and one named user may read, though the mode shows as 0660."""
    entries = [(0x01, 6, -1), (0x02, 6, BEN), (0x04, 0, -1), (0x10, 6, -1), (0x20, 0, -1)]
    acl = struct.pack("<I", 2) + b"".join(struct.pack("<HHi", *each) for each in entries)
    try:
        os.setxattr(bakery.path, "system.posix_acl_access", acl)
    except (AttributeError, OSError):
        pytest.skip("this file system has no access control lists")
    bakery.backup(tmp_path / "copy.plan")
    assert os.getxattr(tmp_path / "copy.plan", "system.posix_acl_access") == acl


def test_a_write_of_nothing_leaves_no_journal(bakery, tmp_path):
    with bakery._session.file.writing():
        assert mode(tmp_path / "bakery.plan-journal") == mode(bakery.path)
    assert list(tmp_path.iterdir()) == [bakery.path]


def test_a_writer_of_a_replaced_plan_leaves_the_new_plans_journal(bakery, tmp_path):
    with millplan.new(bakery.path, force=True) as new, new._session.file.writing():
        new._session.file.database.pragma("user_version", migrations.current_format())
        with pytest.raises(millplan.FileError):
            set_flour(bakery, buy_price=2)
        assert (tmp_path / "bakery.plan-journal").stat().st_size


@needs_root
def test_copies_and_replacements_stay_with_the_group(shared):
    copy = shared.with_name("bakery.plan.copy")
    as_user(BEN, shared, "millplan.open(path).backup(path + '.copy')")
    assert access(copy) == (BEN, PLANNERS, 0o660)
    as_user(BEN, shared, "millplan.open(path + '.copy').backup(path, force=True)")
    assert access(shared) == (BEN, PLANNERS, 0o660)
    as_user(ANN, shared, "set_price(2); millplan.new(path, force=True)")
    assert access(shared) == (ANN, PLANNERS, 0o660)
    millplan.new(shared, force=True).close()
    assert access(shared) == (ANN, PLANNERS, 0o660)


@needs_root
def test_an_outsiders_copy_gives_their_group_nothing_extra(shared):
    shared.parent.chmod(0o777)
    shared.chmod(0o664)
    as_user(OUTSIDER, shared, "millplan.open(path).backup(path + '.copy')")
    assert access(shared.with_name("bakery.plan.copy")) == (OUTSIDER, OUTSIDER, 0o644)


@needs_root
@pytest.mark.parametrize("cache_size", [1, 2000])
def test_one_members_crash_does_not_lock_out_another(shared, cache_size):
    as_user(ANN, shared, f"crash({cache_size})", status=-signal.SIGKILL)
    assert access(Path(f"{shared}-journal")) == (ANN, PLANNERS, 0o660)
    as_user(BEN, shared, "set_price(2)")
    assert list(shared.parent.iterdir()) == [shared]
    with millplan.open(shared) as plan:
        assert (flour_price(plan), len(plan.data.times)) == (2, 3)


@needs_root
@pytest.mark.parametrize(
    ("obstacle", "cache_size"), [("sticky", 1), ("sticky", 2000), ("private", 1), ("read-only", 1)]
)
def test_a_journal_that_cannot_be_cleared_is_named(shared, obstacle, cache_size):
    before = rows_in(shared)
    as_user(ANN, shared, f"crash({cache_size})", status=-signal.SIGKILL)
    path, bits = {
        "sticky": (shared.parent, 0o1770),
        "private": (Path(f"{shared}-journal"), 0o600),
        "read-only": (shared, 0o640),
    }[obstacle]
    path.chmod(bits)
    assert "unfinished write in" in as_user(BEN, shared, "set_price(2)", status=1)
    assert rows_in(shared) == before
