"""A result's statements, by period."""

from typing import Any

from millplan import Result


def statements(result: Result | None, kind: str) -> dict[str | None, dict[str, float]]:
    """The statement of each period, and under None that of them all."""
    summary: dict[str, Any] | None = result.summary if result else None
    return (
        {None: summary[kind]} | {each["time"]: each[kind] for each in summary["periods"]}
        if summary
        else {}
    )
