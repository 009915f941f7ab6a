"""A column Priority, as the weights of orders."""

import re

from shoptwin.formats.tables.reading.advice import column_flag
from shoptwin.formats.tables.reading.find_header_row import IGNORE
from shoptwin.formats.tables.reading.parse_column_name import key
from shoptwin.formats.tables.reading.rivals import number_in
from shoptwin.formats.tables.reading.row import DASHES, Row
from shoptwin.formats.tables.reading.table import Table
from shoptwin.formats.tables.sheet import header_key, shown
from shoptwin.shop.limits import MAX_WEIGHT

# Each level counts twice as much as the one below.
_LEVELS = (
    "lowest, very low, sehr niedrig, muy baja, très basse, 最低",
    "low, minor, niedrig, gering, baja, basse, faible, 低",
    "normal, medium, med, standard, regular, routine, not urgent, mittel, media, normale, moyenne, "
    "中, 普通, 正常, 一般",
    "high, major, important, hoch, alta, haute, élevée, 高",
    "urgent, rush, hot, expedite, asap, very high, eilig, dringend, sehr hoch, urgente, muy alta, "
    "紧急, 急, 加急",
    "critical, highest, very urgent, emergency, kritisch, crítica, critique, 特急, 最高",
)
_LEVEL = {key(word): level for level, words in enumerate(_LEVELS) for word in words.split(",")}
_NORMAL = 2


def priority_weights(table: Table | None) -> dict[Row, int]:
    """The weight of each row that has a priority. In words, a blank is normal."""
    if table is None or not table.has("Priority"):
        return {}
    x = table.index["Priority"]
    cells = {row: header_key(row.cell(x)) for row in table if row.cell(x) not in (None, *DASHES)}
    if table.values("Weight"):
        table.claimed.discard(x)
        return {}
    if cells and all(key(text) in _LEVEL for text in cells.values()):
        levels = {row: _LEVEL[key(text)] for row, text in cells.items()}
        least = min(_NORMAL, *levels.values())
        table.normal_weight = 2 ** (_NORMAL - least)
        return {row: 2 ** (level - least) for row, level in levels.items()}
    grades = {row: _grade(text) for row, text in cells.items()}
    if odd := next((row for row, text in cells.items() if grades[row] is None), None):
        unknown = next((row for row, text in cells.items() if key(text) not in _LEVEL), odd)
        unknown.fault(
            x,
            f"{shown(unknown.cell(x))} does not fit. Use numbers throughout, or words like low, "
            f"normal, high and urgent, or add {column_flag(IGNORE, table.full_title(x))}.",
        )
        return {}
    return _by_grade(table, x, {row: grade or 0 for row, grade in grades.items()})


def _grade(text: str) -> float | None:
    """A number, also from "P1", or a letter's place in the alphabet."""
    if re.fullmatch("[a-e]", text):
        return "abcde".index(text) + 1
    return number_in(re.sub(r"^p(?:rio)? ?(?=\d)", "", text))


def _by_grade(table: Table, x: int, grades: dict[Row, float]) -> dict[Row, int]:
    scale = sorted(set(grades.values()))
    if len(scale) < 2:
        return {}
    if (low_first := _low_is_urgent(table.heading(x).words)) is None:
        low, high = (column_flag(f"Priority ({end} first)", table.full_title(x)) for end in _ENDS)
        table.head.fault(x, f"which end is urgent? For the lowest value add {low}, or else {high}.")
        return {}
    weights = {grade: min(MAX_WEIGHT, n) for n, grade in enumerate(scale[:: 1 - 2 * low_first], 1)}
    return {row: weights[grade] for row, grade in grades.items()}


_ENDS = ("low", "high")


def _low_is_urgent(words: tuple[str, ...]) -> bool | None:
    """From "Priority (low first)" or "Priority (1 = highest)"."""
    text = " ".join(words)
    if end := re.search(r"\b(low|high)(?:est)? first\b", text):
        return end[1] == "low"
    said = re.search(r"\b(\d+) (?:is )?(?:the )?(?:most )?(\w+)", text)
    level = said and _LEVEL.get(said[2], {"top": 5, "first": 5}.get(said[2]))
    if not said or level in (None, _NORMAL):
        return None
    return (int(said[1]) <= 1) == (level is not None and level > _NORMAL)
