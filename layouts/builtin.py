"""Travel matrices from the literature. Rows and columns run LU, M1, M2 and so on."""

from shoptwin.base.errors import InputError, did_you_mean
from shoptwin.layouts.layout import Layout

_MATRICES = {
    "bilge-ulusoy-1": """
         0  6  8 10 12
        12  0  6  8 10
        10  6  0  6  8
         8  8  6  0  6
         6 10  8  6  0""",
    "bilge-ulusoy-2": """
         0  4  6  8  6
         6  0  2  4  2
         8 12  0  2  4
         6 10 12  0  2
         4  8 10 12  0""",
    "bilge-ulusoy-3": """
         0  2  4 10 12
        12  0  2  8 10
        10 12  0  6  8
         4  6  8  0  2
         2  4  6 12  0""",
    "bilge-ulusoy-4": """
         0  4  8 10 14
        18  0  4  6 10
        20 14  0  8  6
        12  8  6  0  6
        14 14 12  6  0""",
    "enterprise": """
          0  10  20  30  25  35  45  15  25  35  30  40
         10   0   5  30  50  60  70  40  50  60 100 110
         20   5   0  30  50  60  70  40  50  60 100 110
         30  30  30   0  20  10  20  50  60  70 110 120
         25  50  50  20   0  30  40  70  80  90 130 140
         35  60  60  10  30   0   5  80  90 100 140 150
         45  70  70  20  40   5   0  90 100 110 150 160
         15  40  40  50  70  80  90   0  10  20  60  70
         25  50  50  60  80  90 100  10   0  10  70  80
         35  60  60  70  90 100 110  20  10   0  80  90
         30 100 100 110 130 140 150  60  70  80   0   5
         40 110 110 120 140 150 160  70  80  90   5   0""",
}
BUILTIN_LAYOUTS = tuple(_MATRICES)


def builtin_layout(name: str) -> Layout:
    if name not in _MATRICES:
        raise InputError(
            f'There is no built-in layout "{name}". The built-in ones are '
            f"{', '.join(BUILTIN_LAYOUTS)}.{did_you_mean(name, BUILTIN_LAYOUTS)}"
        )
    travel = tuple(tuple(map(int, row.split())) for row in _MATRICES[name].strip().splitlines())
    return numbered_layout(travel, len(travel) - 1, name)


def numbered_layout(travel: tuple[tuple[float, ...], ...], machines: int, name: str = "") -> Layout:
    """A matrix whose stations are LU, M1, M2 and so on."""
    stations = ("LU", *(f"M{number}" for number in range(1, machines + 1)))
    return Layout("LU", stations, travel, name)
