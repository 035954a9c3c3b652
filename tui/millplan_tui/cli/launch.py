"""Commands that open the app."""

import contextlib
import gc
from collections.abc import Iterator
from pathlib import Path

import click

import millplan
from millplan_tui.cli import options
from millplan_tui.cli.solving import report
from millplan_tui.termination import example_path

ascii_only = click.option(
    "--ascii", "ascii_only", is_flag=True, help="Draw with ASCII characters alone."
)


@contextlib.contextmanager
def _collector_paused() -> Iterator[None]:
    """Starting makes many objects that stay, and collections would walk them again and again."""
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.enable()


@click.command("open")
@click.argument("source", required=False)
@options.reading
@options.case
@ascii_only
def open_app(
    source: str | None, reading: options.Reading, case: str | None, ascii_only: bool
) -> int:
    """Open the app. The word `open` may be left out."""
    from concurrent.futures import ThreadPoolExecutor

    from millplan_tui.terminal import has_terminal

    if source is None and any(reading.values()):
        raise click.UsageError("Those options are for reading a SOURCE. Name one.")
    with _collector_paused():
        scenario = Path(source) if source and millplan.is_scenario(source) else None
        with ThreadPoolExecutor(1) as thread:
            # SQLite checks a large file on one core while the app is imported on another.
            opening = None
            if source and not scenario:
                opening = thread.submit(millplan.open, source, case=case, **reading)
            from millplan_tui.running import run_app
        plan = opening.result() if opening else None
    if not has_terminal():
        if plan:
            plan.close()
        raise click.UsageError(
            "The app needs a terminal (over SSH, use ssh -t). In a script, use `millplan solve`."
        )
    return run_app(
        plan, scenario=scenario, ascii_only=ascii_only, keep_case=case is not None, reading=reading
    )


@click.command()
@click.argument("name", default="steel")
@ascii_only
@options.as_json
def demo(name: str, ascii_only: bool, as_json: bool) -> int:
    """Open a scratch copy of an example, solved."""
    from millplan_tui.terminal import has_terminal

    with example_path() as path, millplan.new(path, example=name) as plan:
        result = plan.solve()
        if as_json or not has_terminal():
            return report(plan.data, result, as_json)
        from millplan_tui.running import run_app

        return run_app(plan, scratch=True, ascii_only=ascii_only)
