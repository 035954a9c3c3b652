"""All that a report holds, whatever its format."""

from collections.abc import Mapping
from datetime import datetime
from typing import NamedTuple

from millplan.common.wording import printable
from millplan.data.view import Data
from millplan.reports.overview import Overview, overview_of
from millplan.reports.sections import Extent, Section, sections_of
from millplan.results.result import Result

ABRIDGED = "A workbook report (.xlsx) has all the lines and periods."
_AIMS = {
    "profit": "earns more",
    "cost": "costs less",
    "revenue": "has more revenue",
    "production": "sells more units",
    "utilization": "uses the capacity more fully",
}


class Contents(NamedTuple):
    """`warning` goes on top, if there is one. `facts` say which plan this is."""

    title: str
    warning: str
    facts: dict[str, str]
    overview: Overview
    sections: list[Section]

    @property
    def footer(self) -> str:
        """For each printed page, which may be passed on alone."""
        said = [self.title[:50], f"case {self.facts['Case'][:40]}", self.facts["Written"]]
        return " · ".join([*said, "NOT PROVEN OPTIMAL"] if self.warning else said)


def contents_of(
    name: str, data: Data, result: Result, extent: Extent, leads: Mapping[str, str]
) -> Contents:
    currency, times = printable(data.settings["currency"] or ""), result.times
    is_proven, aim = result.status == "optimal", _AIMS[result.measure]
    aim += " in present value" if result.present_value else ""
    facts = {
        "Periods": f"{times[0]} to {times[-1]} ({len(times):,})" if len(times) > 1 else times[0],
        "Case": data.case,
        "Written": f"{datetime.now().astimezone():%Y-%m-%d %H:%M %Z}",
        "Status": f"optimal: no plan within the limits {aim}"
        if is_proven
        else "not proven optimal",
    }
    if result.steadiness and result.steadiness.given_up:
        facts["Status"] = f"{'steady' if is_proven else facts['Status']}: "
        facts["Status"] += result.steadiness.caveats[0]
    if result.steadiness and result.steadiness.text:
        facts["Steadiness"] = result.steadiness.text
    if currency:
        facts["Money in"] = currency
    return Contents(
        printable(name),
        "" if is_proven else result.caveats[0],
        {label: printable(fact) for label, fact in facts.items()},
        overview_of(data, result, currency),
        sections_of(result, extent, leads),
    )
