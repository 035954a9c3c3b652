"""Measures millplan beside its peers, and prints a Markdown table for each section."""

import argparse
import importlib
import os
import platform
import tempfile
from pathlib import Path

from tests.benchmarks.bench import Bench
from tests.benchmarks.plants import SIZES

# Each is a module of this package, with a docstring and `run(bench)`.
SECTIONS = (
    "startup",
    "load",
    "cold",
    "edits",
    "steady",
    "costing",
    "reopen",
    "huge",
    "imports",
    "schemas",
    "app",
    "repairs",
    "sweeps",
    "set_ups",
    "sequences",
    "comparing",
    "growth",
    "rolling",
    "hedging",
)


def plant_names(text):
    names = text.split(",")
    for name in names:
        size, dash, seed = name.partition("-")
        if size not in SIZES or (dash and not seed.isdecimal()):
            raise argparse.ArgumentTypeError(f"{name} is not SIZE or SIZE-SEED: {', '.join(SIZES)}")
    return names


def main():
    parser = argparse.ArgumentParser(prog="python -m tests.benchmarks", description=__doc__)
    parser.add_argument("sections", nargs="*", metavar="SECTION", help=", ".join(SECTIONS))
    parser.add_argument(
        "--plants", type=plant_names, default="large,scarce,large-2,scarce-2",
        help="sizes, each with an optional seed (default: %(default)s)",
    )  # fmt: skip
    parser.add_argument("--repeats", type=int, default=3, help="of each short measurement")
    parser.add_argument("--keep", type=Path, help="keep the plants in this folder, and reuse them")
    options = parser.parse_args()
    if unknown := set(options.sections) - set(SECTIONS):
        parser.error(f"no section {', '.join(unknown)}: choose from {', '.join(SECTIONS)}")

    print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}")
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(options.plants, options.repeats, options.keep or Path(scratch), Path(scratch))
        for name in options.sections or SECTIONS:
            section = importlib.import_module(f"tests.benchmarks.{name}")
            print(f"\n### {section.__doc__.splitlines()[0].rstrip('.')}", flush=True)
            section.run(bench)


if __name__ == "__main__":
    main()
