"""Real kills and a full disk, in a child process."""

import shutil
import signal
import subprocess
import sys

import pytest

import millplan
from tests.support.plans import all_rows, flour_price, rows_in

# With a cache of one page, a transaction spills into the file before it commits, so that a kill
# leaves a half-written file and a journal.
PRELUDE = """
import os, pathlib, resource, signal, sys, tempfile, millplan
from millplan.store import migrations, planfile
path = sys.argv[1]

def die_at(words, skip=0):
    usual = planfile.PlanFile.__init__
    def trace(sql):
        nonlocal skip
        if words in sql and os.path.exists(path + "-journal") and (skip := skip - 1) < 0:
            os.kill(os.getpid(), signal.SIGKILL)
    def connect(self, *args):
        usual(self, *args)
        self.database.pragma("cache_size", 1)
        self.database.connection().set_trace_callback(trace)
    planfile.PlanFile.__init__ = connect

def replace():
    millplan.import_data(millplan.examples()["steel"], path, mode="replace")

def step():
    file = pathlib.Path(tempfile.mkdtemp(dir=os.path.dirname(path))) / "99_names.sql"
    file.write_text("UPDATE materials SET name = name || ' 2';\\n")
    return file
"""
WORK = {
    "edit": "millplan.open(path).set('material_times', material='Flour', buy_price=2)",
    "import": "replace()",
    "migration": "migrations.STEPS.append(step()); millplan.open(path)",
    "results": "millplan.open(path).solve()",
}


def command(path, script):
    return [sys.executable, "-c", PRELUDE + script, path]


@pytest.mark.parametrize(
    ("work", "moment"),
    [*((work, "'COMMIT'") for work in WORK), ("import", "'INSERT', 100")],
)
def test_a_kill_before_the_commit_changes_nothing(bakery_file, work, moment):
    before = rows_in(bakery_file)
    child = subprocess.run(command(bakery_file, f"die_at({moment})\n{WORK[work]}"))
    assert child.returncode == -signal.SIGKILL
    with millplan.open(bakery_file) as plan:
        assert (all_rows(plan), plan.result, len(plan.history())) == (before, None, 1)
        plan.set("times", time="Sun")
    assert not list(bakery_file.parent.glob("*-journal"))


@pytest.mark.parametrize("confirmed", [3, 8])
def test_every_confirmed_edit_survives_a_kill(bakery_file, confirmed):
    script = """
plan = millplan.open(path)
for price in range(2, 10**6):
    plan.set("material_times", material="Flour", buy_price=price)
    print(price, flush=True)
"""
    with subprocess.Popen(command(bakery_file, script), stdout=subprocess.PIPE) as child:
        lines = [child.stdout.readline() for _ in range(confirmed)]
        child.kill()
        last = int(b"".join([*lines, child.stdout.read()]).split()[-1])
    with millplan.open(bakery_file) as plan:
        assert flour_price(plan) in (last, last + 1)
        assert len(plan.history()) == flour_price(plan)


def test_a_full_disk_is_told_and_the_plan_goes_on(bakery_file):
    before = rows_in(bakery_file)
    script = """
plan = millplan.open(path)
_, usual = resource.getrlimit(resource.RLIMIT_FSIZE)
for room, work in [
    (os.path.getsize(path), replace),
    (os.path.getsize(path), lambda: plan.set("materials", material="Salt") or grow()),
    (5000, lambda: plan.backup(path + ".copy")),
]:
    def grow():
        with plan.edit() as edit:
            edit.add_times(f"Day {number}" for number in range(2000))
    resource.setrlimit(resource.RLIMIT_FSIZE, (room, usual))
    try:
        work()
    except millplan.FileError as error:
        print(error)
resource.setrlimit(resource.RLIMIT_FSIZE, (usual, usual))
assert "Salt" in plan.undo() and len(plan.data.times) == 3
"""
    child = subprocess.run(command(bakery_file, script), capture_output=True, text=True)
    assert child.returncode == 0, child.stderr
    assert ["disk" in line for line in child.stdout.splitlines()] == [True] * 3
    assert child.stdout.splitlines()[-1].startswith(f"{bakery_file}.copy could not")
    assert rows_in(bakery_file) == before
    assert {each.suffix for each in bakery_file.parent.iterdir()} <= {".plan", ".bak"}


@pytest.mark.parametrize("limit", ["size=16k", "nr_inodes=1"])
def test_a_backup_to_a_full_disk_names_the_copy(bakery_file, tmp_path, limit):
    (disk := tmp_path / "disk").mkdir()
    mounted = ["unshare", "-rm", "sh", "-c", f'mount -t tmpfs -o {limit} none "$0" && "$@"', disk]
    if not shutil.which("unshare") or subprocess.run([*mounted, "true"]).returncode:
        pytest.skip("a small disk cannot be mounted")
    script = f"""
try:
    millplan.open(path).backup("{disk}/copy.plan")
except millplan.FileError as error:
    print(error, os.listdir("{disk}"))
"""
    said = subprocess.check_output([*mounted, *command(bakery_file, script)], text=True)
    assert said.startswith(f"{disk}/copy.plan could not be written: the disk is full")
    assert said.endswith("[]\n")


def test_a_result_that_finds_no_room_is_still_given(tmp_path):
    with millplan.new(tmp_path / "steel.plan", example="steel") as plan:
        plan._session.file.database.pragma("max_page_count", 1)
        result = plan.solve()
        assert (result.status, plan.result) == ("optimal", None)
        assert "disk is full" in result.problems[0].message
