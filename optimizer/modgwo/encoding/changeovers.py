"""The set-ups between families, as arrays that grow with their list."""

from collections import defaultdict

import numpy as np

from shoptwin.base.ticks import length_ticks
from shoptwin.optimizer.modgwo.encoding.numbering import Numbering
from shoptwin.optimizer.modgwo.kernels.arrays import Ints
from shoptwin.shop.model import Setup


def changeover_arrays(numbering: Numbering, grain: int) -> tuple[dict[str, int], Ints, Ints]:
    """Each named machine's table, the row for [table, previous family], and [row, family].

    Table 0 is for the other machines. A table's last row is for a family that follows itself.
    """
    shop, families = numbering.compiled.shop, numbering.families
    listed: dict[str | None, dict[str | None, list[Setup]]] = defaultdict(lambda: defaultdict(list))
    # Those for any family first, so that those for one overwrite them.
    for setup in sorted(shop.setups, key=lambda setup: setup.to is not None):
        if all(family is None or family in families for family in (setup.from_, setup.to)):
            listed[setup.machine][setup.from_].append(setup)
    tables = {machine: n for n, machine in enumerate(filter(None, list(listed)), 1)}
    which = np.zeros((len(tables) + 1, len(families) + 2), np.int64)
    rows: list[Ints] = []

    def add(row: Ints, setups: list[Setup]) -> int:
        for setup in setups:
            to = slice(1, None) if setup.to is None else families[setup.to]
            row[to] = length_ticks(setup.time) // grain
        rows.append(row)
        return len(rows) - 1

    for table, machine in enumerate([None, *tables]):
        anywhere, here = listed[None], listed[machine]
        base = np.zeros(len(families) + 1, np.int64)
        same = [s for each in (anywhere, here) for its in each.values() for s in its]
        own = add(base.copy(), [s for s in same if s.to is not None and s.from_ == s.to])
        which[table], which[table, -1] = add(base, anywhere[None] + here[None]), own
        for previous in filter(None, {**anywhere, **here}):
            after = anywhere.get(previous, []) + here.get(previous, [])
            which[table, families[previous]] = add(base.copy(), after)
    return tables, which, np.array(rows)
