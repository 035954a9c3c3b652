"""The last outcome and basis, kept in memory and in the plan file."""

from collections.abc import Callable
from dataclasses import fields
from typing import Any, Generic, TypeVar

from millplan.lp.basis import Basis
from millplan.results.outcome import Outcome, ResultArrays
from millplan.store import bundles
from millplan.store.bundles import Bundle
from millplan.store.planfile import PlanFile

Kept = TypeVar("Kept")


class BundleCache(Generic[Kept]):
    """Each case's stored outcome or basis, cached. A read-only plan keeps new ones in memory."""

    def __init__(
        self,
        file: PlanFile,
        kind: str,
        pack: Callable[[Kept], Bundle],
        unpack: Callable[[Bundle], Kept],
    ) -> None:
        self._file, self._kind, self._pack, self._unpack = file, kind, pack, unpack
        self._known: dict[str, tuple[str | None, Kept | None]] = {}

    def get(self, case: int = 0) -> Kept | None:
        name = f"{self._kind}/{case}"
        with self._file.reading():
            stamp = bundles.stamp_of(self._file, name)
            if name not in self._known or self._known[name][0] != stamp:
                bundle = bundles.load(self._file, name)
                self._known[name] = stamp, self._unpack(bundle) if bundle else None
            return self._known[name][1]

    def put(self, kept: Kept, case: int = 0) -> None:
        name = f"{self._kind}/{case}"
        with self._file.lock:
            if self._file.read_only or self._file.path is None:
                self._known[name] = bundles.stamp_of(self._file, name), kept
            else:
                self._known[name] = bundles.save(self._file, name, self._pack(kept)), kept


def outcome_cache(file: PlanFile) -> BundleCache[Outcome]:
    return BundleCache(file, "results", _pack_outcome, _unpack_outcome)


def basis_cache(file: PlanFile) -> BundleCache[Basis]:
    return BundleCache(file, "basis", _pack_basis, _unpack_basis)


def store_basis(file: PlanFile, basis: Basis, case: int) -> None:
    """In the file itself, even one in memory, so that a copy of it has the basis."""
    bundles.save(file, f"basis/{case}", _pack_basis(basis))


_ARRAYS = ("times", "discount_factors", "statement", "choices", "steadied")


def _pack_outcome(outcome: Outcome) -> Bundle:
    facts = {each.name: getattr(outcome, each.name) for each in fields(outcome)}
    arrays = {name: facts.pop(name) for name in _ARRAYS}
    for name, table in facts.pop("tables").items():
        columns = {"keys": table.keys, "exists": table.exists, **table.columns}
        arrays |= {f"{name}.{column}": array for column, array in columns.items()}
    return Bundle(facts, arrays)


def _unpack_outcome(bundle: Bundle) -> Outcome:
    columns: dict[str, dict[str, Any]] = {}
    for name, array in bundle.arrays.items():
        table, _, column = name.partition(".")
        if column:
            columns.setdefault(table, {})[column] = array
    tables = {
        name: ResultArrays(each.pop("keys"), each.pop("exists"), each)
        for name, each in columns.items()
    }
    arrays: dict[str, Any] = {
        name: bundle.arrays[name] for name in _ARRAYS if name in bundle.arrays
    }
    facts = bundle.facts | arrays
    known = {each.name for each in fields(Outcome)}
    return Outcome(**{name: fact for name, fact in facts.items() if name in known}, tables=tables)


def _pack_basis(basis: Basis) -> Bundle:
    arrays: dict[str, Any] = {"times": basis.times, "statuses": basis.statuses}
    if basis.choices is not None:
        arrays["choices"] = basis.choices
    for name, (keys, where) in basis.layout.items():
        arrays |= {f"{name}.keys": keys, f"{name}.where": where}
    return Bundle({"families": list(basis.layout)}, arrays)


def _unpack_basis(bundle: Bundle) -> Basis:
    arrays = bundle.arrays
    layout = {
        name: (arrays[f"{name}.keys"], arrays[f"{name}.where"]) for name in bundle.facts["families"]
    }
    return Basis(arrays["times"], layout, arrays["statuses"], arrays.get("choices"))
