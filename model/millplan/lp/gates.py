"""Variable upper bounds: rows by which a quantity is 0 unless some whole number is at least 1."""

import numpy as np

from millplan.common.arrays import Floats, Indices, maxima, members, sums
from millplan.solver.program import Program


class Gates:
    """The rows of the form quantity ≤ Σ size·switch, as set-ups, orders and batches have."""

    def __init__(self, program: Program, integers: Indices) -> None:
        rows, columns, values = program.rows, program.columns, program.values
        whole = np.zeros(program.width, bool)
        whole[integers] = True
        signed = program.lower[columns] >= 0
        is_quantity = (values > 0) & ~whole[columns] & signed
        is_switch = (values < 0) & whole[columns] & signed
        is_gate = (
            (program.row_upper <= 0)
            & (np.bincount(rows[is_quantity], minlength=program.height) == 1)
            & (np.bincount(rows[is_switch], minlength=program.height) > 0)
        )
        is_gate[rows[(values != 0) & ~is_quantity & ~is_switch]] = False
        own = np.flatnonzero(is_gate[rows] & is_quantity)
        number = np.zeros(program.height, np.intp)
        number[rows[own]] = np.arange(len(own))
        switches = np.flatnonzero(is_gate[rows] & is_switch)
        switches = switches[np.argsort(number[rows[switches]], kind="stable")]
        self._gate, self._switch = number[rows[switches]], columns[switches]
        self._quantity = columns[own]
        self._sizes = maxima(self._gate, -values[switches], len(own)) / values[own]
        self.gated = np.zeros(program.width, bool)
        self.gated[self._quantity] = True

    def tightest(self, x: Floats, columns: Indices) -> tuple[Indices, Floats, Floats]:
        """For these variables: the gate that is least open at x, the sum of that gate's switches,
        and what one of them lets through. With no gate, that is nothing.
        """
        opening = sums(self._gate, x[self._switch], len(self._quantity))
        order = np.lexsort((opening, self._quantity))
        quantities, firsts = np.unique(self._quantity[order], return_index=True)
        gates, openings, sizes = np.zeros(len(x), np.intp), np.zeros(len(x)), np.zeros(len(x))
        gates[quantities] = own = order[firsts]
        openings[quantities], sizes[quantities] = opening[own], self._sizes[own]
        return gates[columns], openings[columns], sizes[columns]

    def switches(self, gates: Indices) -> tuple[Indices, Indices]:
        """Every switch of these gates: the place of its gate among them, and its variable."""
        place, at = members(self._gate, gates)
        return place, self._switch[at]
