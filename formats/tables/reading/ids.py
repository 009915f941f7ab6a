"""Ids, lists of ids, and yes or no."""

import re
from collections.abc import Container, Iterable
from datetime import date, time, timedelta

from shoptwin.formats.tables.sheet import Cell, CellError, folded, shown

_SEPARATORS = r",;/|、，；\n"
_ITEM = re.compile(rf'\s*"((?:[^"]|"")*)"\s*(?=[{_SEPARATORS}]|$)|([^{_SEPARATORS}]+)')
_YES = frozenset(
    [
        "yes",
        "y",
        "true",
        "1",
        "1.0",
        "x",
        "×",
        "✓",
        "✔",
        "✔️",
        "√",
        "☑",
        "✅",
        "●",
        "•",
        "*",
        "+",
        "ja",
        "oui",
        "wahr",
        "vrai",
        "是",
    ]
)
_NO = frozenset(
    ["no", "n", "false", "0", "0.0", "-", "–", "—", "☐", "nein", "non", "falsch", "faux", "否"]
)
_RETYPE = "Format the column as Text and type it again."


def parse_text(cell: Cell) -> str:
    """An id or a name. Whole numbers lose the ".0" that a spreadsheet stores them with."""
    if isinstance(cell, date | time | timedelta):
        raise CellError(
            f"the spreadsheet turned this into the date or time {shown(cell)}. {_RETYPE}"
        )
    if isinstance(cell, bool):
        return str(cell).upper()
    if isinstance(cell, float) and not abs(cell) < 1e15:
        raise CellError(f"the spreadsheet kept only 15 digits of this number. {_RETYPE}")
    return repr(cell).removesuffix(".0") if isinstance(cell, float) else str(cell)


def parse_id(cell: Cell) -> str:
    text = parse_text(cell)
    if re.fullmatch(r"\d[.,]\d+E\+\d\d", text):
        raise CellError(f"a spreadsheet shortened this id to {shown(text)}. {_RETYPE}")
    return text


def parse_flag(cell: Cell) -> bool:
    text = folded(str(cell))
    if text not in _YES | _NO:
        raise CellError(f"{shown(cell)} is neither yes nor no.")
    return text in _YES


def is_tick(cell: Cell) -> bool:
    return folded(str(cell)) in _YES


def split_ids(text: str, known: Container[str] = ()) -> list[str]:
    """The items of "M5/M6" or "{M1, M2}". Quotes, or being a known id, keep an item whole."""
    if text in known:
        return [text]
    if bracketed := text[0] + text[-1] in ("{}", "[]"):
        text = text[1:-1]
        if not re.search(rf'[{_SEPARATORS}"]', text) and text.strip() not in known:
            return text.split()
    items = []
    for quoted, plain in _ITEM.findall(text):
        plain = re.sub(r"^\s*'(.+)'\s*$", r"\1", plain) if bracketed else plain
        if quoted:
            items.append(quoted.replace('""', '"'))
        elif plain.strip() in known:
            items.append(plain.strip())
        else:
            for item in re.split(r"\s+or\s+", plain.strip(), flags=re.IGNORECASE):
                words = item.split()
                items += words if all(word in known for word in words) else [item]
    return items


def join_ids(ids: Iterable[str]) -> str:
    """The inverse of `split_ids`."""
    return ", ".join(
        '"' + id_.replace('"', '""') + '"' if re.search(rf'[{_SEPARATORS}"{{[]', id_) else id_
        for id_ in ids
    )


def natural(text: str) -> list[tuple[str, int]]:
    """A sort key that puts M2 before M10."""
    return [(name, int(digits or -1)) for name, digits in re.findall(r"(\D*)(\d{0,18})", text)]


class Ids:
    """The ids of one kind, found again in any letter case and without their leading zeros."""

    def __init__(self, kind: str, ids: Iterable[str] = (), home: str | None = None) -> None:
        """`home` says where the ids are listed, as in "on sheet Machines"; None admits new ones."""
        self.kind, self.home = kind, home
        self.all: dict[str, None] = {}
        self._alike: dict[str, list[str]] = {}
        for id_ in ids:
            self.add(id_)

    def add(self, id_: str) -> None:
        if id_ not in self.all:
            self.all[id_] = None
            self._alike.setdefault(folded(id_), []).append(id_)
            if id_.isdigit():
                self._alike.setdefault(" " + id_.lstrip("0"), []).append(id_)

    def find(self, text: str) -> str | None:
        if text in self.all:
            return text
        alike = self._alike.get(folded(text), [])
        if not alike and self.home and (number := text.removesuffix(".0")).isdigit():
            alike = self._alike.get(" " + number.lstrip("0"), [])
        return alike[0] if len(alike) == 1 else None

    def __contains__(self, text: object) -> bool:
        return isinstance(text, str) and self.find(text) is not None
