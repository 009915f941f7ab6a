"""Arrays of records with named fields, as the kernels read them."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Records = NDArray[Any]
Record = Any


def record_type(**fields: type[np.generic]) -> np.dtype[Any]:
    """Aligned, or numba would read each field as if it could start at any byte."""
    return np.dtype(list(fields.items()), align=True)


def records(kind: np.dtype[Any], count: int, **fields: ArrayLike) -> Records:
    """Each field takes a value for every record, or one for all. The other fields are 0."""
    table = np.zeros(count, kind)
    for name, values in fields.items():
        table[name] = values
    return table


def records_of(kind: np.dtype[Any], rows: Sequence[Mapping[str, int]]) -> Records:
    """A record for each row. The fields that a row leaves out are 0."""
    names = {name for row in rows for name in row}
    return records(kind, len(rows), **{name: [row.get(name, 0) for row in rows] for name in names})
