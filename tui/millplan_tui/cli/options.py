"""Arguments and options that several commands share."""

import functools
import math
import os
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, Literal

import click

import millplan

as_json = click.option("--json", "as_json", is_flag=True, help="Print one JSON object.")
case = click.option("--case", metavar="NAME", help="Work in this what-if case.")
force = click.option("--force", is_flag=True, help="Overwrite what is there.")
unfinished = click.option(
    "--unfinished", is_flag=True, help="Save it even if it needs a further edit to be valid."
)
_MARKS = click.Choice([".", ","])
out_decimal = click.option(
    "--out-decimal",
    type=_MARKS,
    help="The decimal mark of the CSV that is written. With a comma, semicolons part the cells.",
)

Reading = dict[str, Any]
"""How to read a SOURCE, as keyword arguments for `millplan.open` and `import_data`."""
_READING = (
    click.option("--encoding", metavar="NAME", help="The code page of CSV that is not Unicode."),
    click.option("--decimal", type=_MARKS, help="The decimal mark of SOURCE's numbers."),
    click.option(
        "--map",
        "mapped",
        multiple=True,
        metavar='"NAME=FIELD"',
        help="Read your column or sheet NAME as this field or table.",
    ),
    click.option("--ignore", multiple=True, metavar="NAME", help="Skip this column or sheet."),
)


def reading(command: Callable[..., Any]) -> Callable[..., Any]:
    """Adds the options for reading a SOURCE. The command gets them as one argument, `reading`."""

    @functools.wraps(command)
    def gathered(
        encoding: str | None,
        decimal: str | None,
        mapped: Sequence[str],
        ignore: Sequence[str],
        **others: Any,
    ) -> Any:
        given = {"encoding": encoding, "decimal": decimal, "mappings": _mappings(mapped, ignore)}
        return command(reading=given, **others)

    return functools.reduce(lambda inner, option: option(inner), reversed(_READING), gathered)


def _mappings(mapped: Sequence[str], ignored: Sequence[str]) -> dict[str, str | None]:
    answers: list[tuple[str, str | None]] = [(name.strip(), None) for name in ignored]
    for each in mapped:
        name, _, target = (part.strip() for part in each.rpartition("="))  # a header may hold a =
        if not name or not target:
            raise click.UsageError(
                f'--map "{each}" is not NAME=FIELD. Write one such as --map "Hours=cap_max".'
            )
        answers.append((name, target))
    found: dict[str, str | None] = {}
    for name, answer in answers:
        if found.setdefault(name, answer) != answer:
            raise click.UsageError(f'--map and --ignore give "{name}" two meanings. Keep one.')
    return found


def mark_to_write(
    is_csv: bool, given: Literal[".", ","] | None, source: str, reading: Reading
) -> Literal[".", ","]:
    """A plan file has no mark to read, so there --decimal can only be meant for what is written."""
    if given or not is_csv or reading["decimal"] != ",":
        return given or "."
    if millplan.is_scenario(source):
        raise click.UsageError(
            f'"--decimal ," says how {source} is read. Say too how the CSV is to be written, with '
            '"--out-decimal ," or "--out-decimal .". For commas only in what is written, give '
            '"--out-decimal ," alone.'
        )
    return ","


def writes_csv(out: str | None, content: Literal["data", "results", "sweep"]) -> bool:
    """It refuses a name that cannot be written, so ask before long work."""
    return out is not None and millplan.Plan.export_format(out, content) == "csv"


def finite(
    _context: click.Context, _parameter: click.Parameter, value: float | None
) -> float | None:
    if value is not None and not math.isfinite(value):
        raise click.BadParameter("it must be a finite number.")
    return value


time_limit = click.option(
    "--time-limit",
    type=click.FloatRange(min=0),
    callback=finite,
    metavar="S",
    help="Stop after so many seconds.",
)


def one_cell(command: Callable[..., Any]) -> Callable[..., Any]:
    """SOURCE TABLE FIELD KEY=VALUE..."""
    command = click.argument("keys", nargs=-1, callback=pairs, metavar="KEY=VALUE...")(command)
    for name in ("field", "table", "source"):
        command = click.argument(name)(command)
    return command


def older_plan(command: Callable[..., Any]) -> Callable[..., Any]:
    plan = click.option("--with", "older", metavar="OLD", help="Compare with this older plan.")
    case = click.option(
        "--with-case",
        "older_case",
        metavar="NAME",
        help="The case of OLD. By default it is the one of the same name, or else base.",
    )
    return plan(case(command))


def running(command: Callable[..., Any]) -> Callable[..., Any]:
    jobs = click.option(
        "--jobs",
        type=click.IntRange(1, 256),
        metavar="N",
        help="Solves at a time. By default, one for each core.",
    )
    scheduler = click.option("--scheduler", metavar="ADDRESS", help="Solve on this Dask cluster.")
    return jobs(scheduler(time_limit(command)))


def where(running: dict[str, Any]) -> dict[str, Any]:
    if running["jobs"] and running["scheduler"]:
        raise click.UsageError("Give either --jobs or --scheduler.")
    return running


def refuse_existing(path: str | None, force: bool) -> None:
    """Before long work, rather than after it."""
    if path and os.path.isfile(path) and not force:
        raise millplan.FileError(
            f"{path} exists already. Choose another name, or overwrite it with --force."
        )


def refuse_source(out: str | None, source: str) -> None:
    """Results share their names with the data's tables, and would replace them."""
    if not out:
        return
    written, read = Path(out).resolve(), Path(source).resolve()
    if written == read or (written.parent == read and written.suffix.lower() == ".csv"):
        raise millplan.FileError(
            f"{out} would mix results with the data in {source}. Name another place for --out."
        )


def pairs(
    _context: click.Context, _parameter: click.Parameter, given: Sequence[str]
) -> dict[str, str]:
    """Reads NAME=VALUE arguments."""
    found: dict[str, str] = {}
    for each in given:
        name, equals, value = each.partition("=")
        if not equals or not name.strip():
            raise click.BadParameter(
                f'"{each}" is not NAME=VALUE. Put quotation marks around a name with spaces.'
            )
        if name.strip() in found:
            raise click.BadParameter(f"{name} is given twice.")
        found[name.strip()] = value
    return found
