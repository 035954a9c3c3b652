"""From the plan file to the LP held in CBC."""

import importlib

import millplan
from millplan.checks.diagnose import faults
from millplan.lp.generate import generate
from millplan.solver.scaling import Scaling, without_outliers
from tests.benchmarks.bench import timed
from tests.benchmarks.isolated import isolated
from tests.benchmarks.report import VERDICT, agree, duration, heading, row, verdict

PEERS = {"python-mip script": ("peer_mip", 0.1), "linopy": ("peer_linopy", 0.5)}


def run(bench):
    objective = bench.cold_solve("paper")[1]
    heading("Plant", "millplan", "Peer", "Its time", *VERDICT)
    for plant in bench.plants:
        ours, width = isolated(_ours, bench.unsolved(plant), bench.repeats)
        for name, (module, target) in PEERS.items():
            theirs, their_width, their_objective = isolated(
                _theirs, module, bench.scenario("paper"), bench.scenario(plant), bench.repeats
            )
            agree(f"The objective of {name}", objective, their_objective)
            agree(f"The count of variables of {name}", width, their_width)
            row(plant, duration(ours), name, duration(theirs), *verdict(ours, theirs, target))


def _ours(path, repeats):
    from millplan.solver.cbc import CbcModel

    def load():
        with millplan.open(path) as plan:
            data = plan._session.current()
            assert not faults(data)
            program = generate(data).program
            CbcModel(without_outliers(Scaling.of(program).applied_to(program)))
            return program.width

    return min(timed(load) for _ in range(repeats))


def _theirs(module, small, folder, repeats):
    peer = importlib.import_module(f"tests.benchmarks.{module}")
    objective = peer.objective(peer.build(small))
    runs = (timed(peer.build, folder) for _ in range(repeats))
    return *min((seconds, peer.width(model)) for seconds, model in runs), objective
