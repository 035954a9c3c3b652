"""The error of a rule that has no terms."""

from collections.abc import Iterator

from millplan.checks.fault import Fault
from millplan.common.wording import listed
from millplan.data.snapshot import Snapshot
from millplan.lp.rule_terms import rule_terms
from millplan.schema import tables as t


def rules_have_terms(data: Snapshot) -> Iterator[Fault]:
    rules = data.records[t.RULES.name]
    weighted = {rule for each in rule_terms(data) for rule in each.rule[each.weights.any(axis=1)]}
    for table in t.RULE_TERMS:  # a roll leaves a spent rule so: its value stands at its initial
        zeroed = {key[0] for key, row in data.rows[table].items() if 0 in row}
        spent = (each for each in zeroed if rules.cell(each, t.RULE_START.name) is not None)
        weighted |= set(map(rules.ids.index, spent))
    tables = listed([each.name for each in t.RULE_TERMS], last="or")
    for line, rule in enumerate(rules.ids):
        if line not in weighted:
            message = (
                f"The rule {rules.name(rule)} has no terms, so it limits nothing. Give it a weight "
                f"other than 0 in {tables}, or delete it."
            )
            yield Fault(
                t.RULES, (rule,), "rule", message, unfinished=True, unfinished_by_design=True
            )
