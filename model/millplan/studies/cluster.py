"""Running batches on a Dask cluster. Its workers need millplan installed, and no shared disk."""

import contextlib
import importlib
import logging
import pickle
import threading
import time
import uuid
import zlib
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, wait
from typing import Any

from millplan.schema.problems import PlanError
from millplan.solver.control import SolveControl, Stopped
from millplan.solver.solver import Solver
from millplan.studies.batches import Answer, Batch, answers
from millplan.studies.versions import other_versions, own_version, version_refusal

CONNECT_SECONDS = 3
WORKERLESS_SECONDS = 15
"""How long a cluster may have no worker: one that is killed is usually back sooner."""
POLL = 0.05


@contextlib.contextmanager
def connected(address: str) -> Iterator[Any]:
    try:
        distributed = importlib.import_module("distributed")
    except ImportError:
        raise PlanError(
            "A cluster needs Dask. Install millplan with its extra: pip install '.[cluster]'"
        ) from None
    try:
        client = distributed.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError, AssertionError):
        raise PlanError(
            f"No Dask scheduler answers at {address}. Start one with `dask scheduler`, and give "
            "its address, such as tcp://HOST:8786."
        ) from None
    with _unlogged(), contextlib.closing(client):
        yield client


@contextlib.contextmanager
def _unlogged() -> Iterator[None]:
    """Dask logs tracebacks when its scheduler goes, which would land on the app's screen."""
    logger = logging.getLogger("distributed")
    loggers = [logger, *map(logger.getChild, ("client", "batched", "utils"))]
    levels = [each.level for each in loggers]
    for each in loggers:
        each.setLevel(logging.CRITICAL + 1)
    try:
        yield
    finally:
        for each, level in zip(loggers, levels, strict=True):
            each.setLevel(level)


def run_on_cluster(
    batches: Sequence[Batch],
    client: Any,
    control: SolveControl,
    tell: Callable[[int, Answer], object],
) -> None:
    """Dask gives the batch of a worker that dies to another."""
    run = f"millplan-{uuid.uuid4().hex}"
    time_limit = None if control.time_limit is None else control.remaining
    try:
        _wait_for_workers(client, control)
        _refuse_other_versions(client, control)
        waiting = {}
        for number, batch in enumerate(batches):
            task = own_version(), zlib.compress(pickle.dumps(batch), 1), time_limit, run
            waiting[number] = client.submit(solve_batch, *task, key=f"{run}-{number}", retries=2)
        looked = time.monotonic()
        while waiting:
            control.check()
            time.sleep(POLL)
            for number in [number for number, future in waiting.items() if future.done()]:
                for answer in waiting.pop(number).result():
                    tell(number, answer)
            if waiting and time.monotonic() - looked > 1:
                _wait_for_workers(client, control)
                looked = time.monotonic()
    except Stopped:
        with contextlib.suppress(OSError):
            importlib.import_module("distributed").Event(run, client).set()
    except PlanError:
        raise
    except Exception as error:
        # A broken connection can be heard of before the client has changed its status.
        broken = importlib.import_module("distributed.comm").CommClosedError
        if client.status != "running" or isinstance(error, broken):
            raise PlanError("The Dask scheduler has gone. Start it, and try again.") from error
        raise PlanError(
            f"The cluster failed: {error!r}. Its workers need this same version of millplan."
        ) from error


def _wait_for_workers(client: Any, control: SolveControl) -> None:
    began = time.monotonic()
    while not client.nthreads():
        control.check()
        if time.monotonic() - began > WORKERLESS_SECONDS:
            raise PlanError("The cluster has no workers. Start some with `dask worker ADDRESS`.")
        time.sleep(POLL)


def _refuse_other_versions(client: Any, control: SolveControl) -> None:
    """It asks from another thread, so that a worker that hangs cannot hold up cancelling."""
    others: Future[dict[str, str]] = Future()

    def ask() -> None:
        try:
            others.set_result(other_versions(client))
        except BaseException as error:
            others.set_exception(error)

    threading.Thread(target=ask, daemon=True).start()
    while not wait([others], POLL).done:
        control.check()
    if others.result():
        raise version_refusal(others.result(), own_version())


def solve_batch(version: str, packed: bytes, time_limit: float | None, run: str) -> list[Answer]:
    """Runs on a worker. Dask cannot stop a task, so the task looks out for being cancelled."""
    distributed = importlib.import_module("distributed")
    if version != own_version():  # this worker joined after the others were asked
        raise version_refusal({distributed.get_worker().address: own_version()}, version)
    control, over = SolveControl(time_limit, cores=1), threading.Event()
    cancelled = distributed.Event(run, distributed.get_client())

    def look_out() -> None:
        with contextlib.suppress(OSError):
            while not over.wait(1):
                if cancelled.is_set():
                    control.cancel.set()

    threading.Thread(target=look_out, daemon=True).start()
    found: list[Answer] = []
    try:
        with contextlib.closing(Solver()) as solver, contextlib.suppress(Stopped):
            found.extend(answers(pickle.loads(zlib.decompress(packed)), solver, control))
    finally:
        over.set()
    return found
