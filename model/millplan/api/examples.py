"""The example plants that come with millplan."""

from pathlib import Path

from millplan.schema.names import fold, no_such
from millplan.schema.problems import FileError


def examples() -> dict[str, Path]:
    """The folder of each example, by name. Steel, the main one, comes first."""
    here = Path(__file__).resolve().parents[1]
    root = here / "scenarios"  # in a wheel
    if not root.is_dir():
        root = here.parents[1] / "scenarios"  # in a checkout
    folders = [each for each in root.iterdir() if (each / "times.csv").exists()]
    folders.sort(key=lambda each: (each.name != "steel", each.name))
    return {each.name: each for each in folders}


def example_folder(name: str) -> Path:
    folders = examples()
    if fold(name) not in folders:
        raise FileError(no_such("example", name, folders))
    return folders[fold(name)]
