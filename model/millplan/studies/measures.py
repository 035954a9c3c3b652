"""Every measure under each objective."""

from typing import Unpack

from millplan.api.plan import Plan
from millplan.api.plan_solver import with_settings
from millplan.checks.diagnose import refuse_faults
from millplan.results.outcome import Outcome
from millplan.results.result import Result
from millplan.schema.tables import OBJECTIVES
from millplan.studies.batches import Batch
from millplan.studies.running import RunOptions, runner_for


def under_each_objective(plan: Plan, **options: Unpack[RunOptions]) -> dict[str, Result]:
    """The plan solved for each objective alone. See each result's `measures`. None is stored."""
    case, data = plan._session.case, plan.data._data
    refuse_faults(data)
    variants = {name: with_settings(data, {"objective": name}) for name in OBJECTIVES}
    basis = plan._solving.basis_for(case)
    batches = [Batch(each, basis, whole=True) for each in variants.values()]
    with runner_for(options) as runner:
        answers = runner.run(batches, "objectives")
    results, unsteadied = {}, {"steady": "no"}
    for (name, each), answer in zip(variants.items(), answers, strict=True):
        outcome = answer.outcome or Outcome(answer.status, each.fingerprint)
        results[name] = plan._solving.as_result(
            case, outcome, each, unsteadied | {"objective": name}
        )
    return results
