"""Where a study's solves run."""

import contextlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from millplan.api.control_options import ControlOptions, control_from
from millplan.solver.control import SolveControl
from millplan.studies.batches import Answer, Batch
from millplan.studies.cluster import connected, run_on_cluster
from millplan.studies.cores import run_on_cores


class RunOptions(ControlOptions, total=False):
    """`jobs` solves at a time, by default one for each core; or the address of a Dask scheduler."""

    jobs: int | None
    scheduler: str | None


@dataclass
class Runner:
    """Solves batches on a Dask cluster if it has a `client`, and else on this machine's cores."""

    control: SolveControl
    jobs: int | None
    client: Any

    def run(self, batches: Sequence[Batch], what: str) -> list[Answer]:
        """An answer for every variant, in order. Those that were not reached are "stopped"."""
        found: list[list[Answer]] = [[] for _ in batches]
        total = sum(len(batch.variants) for batch in batches)

        def tell(number: int, answer: Answer) -> None:
            found[number].append(answer)
            self.control.report(f"{sum(map(len, found))} of {total} {what}")

        self.control.report(f"0 of {total} {what}")
        if self.client:
            run_on_cluster(batches, self.client, self.control, tell)
        elif batches:
            run_on_cores(batches, self.jobs, self.control, tell)
        for batch, own in zip(batches, found, strict=True):
            own += [Answer("stopped")] * (len(batch.variants) - len(own))
        return [answer for own in found for answer in own]


@contextlib.contextmanager
def runner_for(options: RunOptions) -> Iterator[Runner]:
    rest: Any = {name: each for name, each in options.items() if name not in ("jobs", "scheduler")}
    address = options.get("scheduler")
    with connected(address) if address else contextlib.nullcontext() as client:
        yield Runner(control_from(rest), options.get("jobs"), client)
