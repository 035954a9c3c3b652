"""The `millplan` command: finds the subcommand, and turns refusals into messages and statuses."""

import contextlib
import difflib
import gc
import io
import os
import sys
from collections.abc import Sequence

import click

import millplan
from millplan_tui.cli import (
    asking,
    cases,
    committing,
    comparing,
    editing,
    files,
    hedging,
    history,
    importing,
    launch,
    reporting,
    rolling,
    setting,
    showing,
    solving,
    steadying,
    sweeping,
)
from millplan_tui.cli.output import EXIT, emit, in_json, problem_lines, tell
from millplan_tui.termination import unwinding_on_termination


class Commands(click.Group):
    """`millplan [SOURCE]` is short for `millplan open [SOURCE]`."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        first = args[0] if args else ""
        mistyped = (
            not os.path.lexists(first)
            and first.isalpha()
            and (len(args) > 1 or difflib.get_close_matches(first, self.commands, cutoff=0.75))
        )
        if first not in (*self.commands, "--help", "-h", "--version") and not mistyped:
            args = ["open", *args]
        return super().parse_args(ctx, args)

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(self.commands)


@click.group(
    cls=Commands,
    commands=[
        *(launch.open_app, launch.demo, files.new, importing.import_, importing.mappings),
        *(files.export, files.backup),
        *(solving.check, solving.solve, showing.show, reporting.report),
        *(setting.set_row, editing.delete, committing.commit, committing.release),
        *(steadying.accept, steadying.steady, steadying.closing_stock),
        *(history.history, history.undo, history.redo, asking.why, asking.range_, cases.case),
        *(comparing.compare, comparing.appraise, sweeping.sweep, sweeping.tornado),
        *(comparing.objectives, files.refine, rolling.roll),
        *(hedging.futures, hedging.hedge),
    ],
    context_settings={"help_option_names": ["-h", "--help"]},
    subcommand_metavar="[SOURCE] | COMMAND [ARGS]...",
    epilog=(
        "Exit status: 0 done, 1 bad data or file, 2 bad usage, 3 infeasible, 4 unbounded, 5 "
        "stopped."
    ),
)
@click.version_option(package_name="millplan")
def cli() -> None:
    """Plans production in process industries. Try `millplan demo`.

    PLAN is a plan file. SOURCE is a plan file, a folder of CSV files or a workbook.
    """


def run(arguments: Sequence[str]) -> int:
    """Returns the exit status."""
    try:
        return int(cli.main(list(arguments), "millplan", standalone_mode=False) or 0)
    except click.UsageError as error:
        problems, status = [millplan.Problem(error.format_message())], EXIT["usage"]
        command = error.ctx.command_path if error.ctx else "millplan"
        lines = [*problem_lines(problems), f"See `{command} --help`."]
    except millplan.PlanError as error:
        stopped = isinstance(error, millplan.StoppedError)
        problems, status = error.problems, EXIT["stopped" if stopped else "invalid"]
        lines = problem_lines(problems)
    except (OSError, MemoryError) as error:
        message = (
            f"{error.filename or 'A file'}: {error.strerror}."
            if isinstance(error, OSError)
            else "Out of memory."
        )
        problems, status = [millplan.Problem(message)], EXIT["invalid"]
        lines = problem_lines(problems)
    except click.Abort:
        problems, status, lines = (
            [millplan.Problem("Interrupted.")],
            EXIT["stopped"],
            ["Interrupted."],
        )
    if "--json" in arguments:
        word = "stopped" if status == EXIT["stopped"] else "invalid"
        emit({"status": word, "objective": None, **in_json(problems)})
    else:
        tell(*lines)
    return status


def main() -> None:
    # No BLAS is used, and starting its threads is a third of numpy's import.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # A large plan is a great many small tuples, and none of them is garbage.
    gc.set_threshold(100_000, 20, 100)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")
    with unwinding_on_termination(), contextlib.suppress(BrokenPipeError):
        sys.exit(run(sys.argv[1:]))
