"""Database structures, as in the paper's Table 5.

The paper's two structures are rebuilt in SQLite, with every value stored for every period and the
results beside the data. Each is timed from the file to arrays by line and period; the same array
code would follow, so its time is added to all three.
"""

import json
import sqlite3
from contextlib import closing

import numpy as np

import millplan
from millplan.lp.generate import generate
from millplan.results.outcome import ResultArrays
from millplan.schema.results import RESULT_TABLES
from millplan.schema.tables import STORED
from tests.benchmarks.bench import timed
from tests.benchmarks.report import duration, heading, megabytes, row


def run(bench):
    plant, repeats = bench.plants[0], range(bench.repeats)
    solved = bench.solved(plant)
    with millplan.open(solved) as plan:
        data, outcome = plan._session.current(), plan.result._outcome
    sheets = {table.name: data.arrays(table) for table in STORED.values() if table.timed}
    grids = {
        name: np.stack([sheet.exists, *(sheet[f.name] for f in STORED[name].fields)], axis=-1)
        for name, sheet in sheets.items()
    }
    keys = {name: sheet.keys for name, sheet in sheets.items()}
    results = {name: np.zeros((*grid.shape[:2], 0)) for name, grid in grids.items()}
    for name, sheet in outcome.tables.items():
        results[RESULT_TABLES[name].source.name] = _stacked(sheet)
    generate(data)
    building = min(timed(generate, data)[0] for _ in repeats)

    def write_back():
        with millplan.open(bench.unsolved(plant)) as plan:
            return timed(plan._solving.outcomes.put, outcome)[0]

    ours = (
        solved.stat().st_size,
        min(timed(_generate, solved)[0] for _ in repeats),
        min(write_back() for _ in repeats),
    )
    heading(f"Structure, for `{plant}`", "Disk", "Generation", "Writing back values and duals")
    row("millplan: normalised, inherited", megabytes(ours[0]), *map(duration, ours[1:]))
    for structure in (Nested, Flat):
        path = bench.new_path()
        with closing(sqlite3.connect(path)) as database:
            with database:
                for name, grid in grids.items():
                    structure.create(database, name, keys[name], grid, results[name].shape[2])
            reading = min(timed(_read, structure, database, grids)[0] for _ in repeats)
            writing = timed(_write, structure, database, results)[0]
        theirs = path.stat().st_size, reading + building, writing
        shown = megabytes(theirs[0]), *map(duration, theirs[1:])
        cells = zip(shown, theirs, ours, strict=True)
        row(structure.__doc__, *(f"{text} ({a / b:.1f}×)" for text, a, b in cells))


def _stacked(sheet: ResultArrays):
    return np.stack(list(sheet.columns.values()), axis=-1)


def _generate(path):
    with millplan.open(path) as plan:
        generate(plan._session.current())


def _read(structure, database, grids):
    for name, grid in grids.items():
        assert structure.read(database, name, grid.shape[2]).size == grid.size


def _write(structure, database, results):
    with database:
        for name, grid in results.items():
            if grid.size:
                structure.write(database, name, grid)


class Nested:
    """Periods nested in their record (STEEL-TIME1)"""

    @staticmethod
    def create(database, name, keys, grid, _):
        database.execute(f"CREATE TABLE {name} (line INTEGER PRIMARY KEY, key, periods, results)")
        lines = enumerate(zip(keys.tolist(), grid.tolist(), strict=True))
        rows = ((line, json.dumps(key), json.dumps(periods)) for line, (key, periods) in lines)
        database.executemany(f"INSERT INTO {name} VALUES (?, ?, ?, NULL)", rows)

    @staticmethod
    def read(database, name, _):
        rows = database.execute(f"SELECT periods FROM {name}")
        return np.array([json.loads(periods) for (periods,) in rows], float)

    @staticmethod
    def write(database, name, grid):
        rows = ((json.dumps(periods), line) for line, periods in enumerate(grid.tolist()))
        database.executemany(f"UPDATE {name} SET results = ? WHERE line = ?", rows)


class Flat:
    """A row for each record and period (STEEL-TIME2)"""

    @staticmethod
    def create(database, name, keys, grid, results):
        given = ["line", "time", *_columns("k", keys.shape[1]), *_columns("d", grid.shape[2])]
        columns = ", ".join(given + _columns("r", results))
        database.execute(f"CREATE TABLE {name} ({columns}, PRIMARY KEY (line, time)) WITHOUT ROWID")
        lines = enumerate(zip(keys.astype(int).tolist(), grid.tolist(), strict=True))
        database.executemany(
            f"INSERT INTO {name} ({', '.join(given)}) VALUES ({', '.join('?' * len(given))})",
            ((n, t, *key, *cells) for n, (key, line) in lines for t, cells in enumerate(line)),
        )

    @staticmethod
    def read(database, name, count):
        rows = database.execute(f"SELECT {', '.join(_columns('d', count))} FROM {name}")
        return np.array(rows.fetchall(), float)

    @staticmethod
    def write(database, name, grid):
        changes = ", ".join(f"{column} = ?" for column in _columns("r", grid.shape[2]))
        database.executemany(
            f"UPDATE {name} SET {changes} WHERE line = ? AND time = ?",
            (
                (*cells, n, t)
                for n, line in enumerate(grid.tolist())
                for t, cells in enumerate(line)
            ),
        )


def _columns(letter, count):
    return [f"{letter}{number}" for number in range(count)]
