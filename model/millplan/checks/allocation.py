"""The check of the setting that says how joint outputs share a cost."""

from collections.abc import Iterator

from millplan.checks.fault import Fault
from millplan.common.wording import quoted
from millplan.data.snapshot import Snapshot
from millplan.schema.names import fold
from millplan.schema.tables import ALLOCATIONS, COMPOSITIONS, CONSTITUENTS, SETTINGS


def allocation_is_known(data: Snapshot) -> Iterator[Fault]:
    allocation = data.setting("allocation")
    if fold(allocation) in ALLOCATIONS:
        return
    records, listed = data.records[CONSTITUENTS.name], {key[1] for key in data.rows[COMPOSITIONS]}
    constituents = [records.name(each) for each in records.ordered if each in listed]
    if fold(allocation) not in map(fold, constituents):
        examples = f" ({', '.join(constituents[:5])})" if constituents else ""
        message = (
            f"Joint costs cannot be shared by {quoted(allocation)}: no material has a composition "
            f"for it. Set allocation to {', '.join(ALLOCATIONS)} or a constituent{examples}."
        )
        yield Fault(SETTINGS, (), "allocation", message)
