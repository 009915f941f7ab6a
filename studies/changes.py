"""The words that name a change to a shop: "Second lathe: add-machine M3; train W2 M3"."""

import os
import re
import shlex
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from shoptwin.base.errors import Fault, InputError, did_you_mean
from shoptwin.base.remarks import UNHEARD, Remarks
from shoptwin.formats.by_extension import read_shop
from shoptwin.formats.documents import decode_text, read_bytes
from shoptwin.formats.overrides import with_overrides
from shoptwin.shop.model import Shop
from shoptwin.studies import battery_edits, edits

BASE = "Base"
Edit = Sequence[str]

# Each word, with the forms that may follow it. Edits apply in this order, however they are typed.
EDITS = {
    "shop": ("FILE",),
    "layout": ("NAME-OR-FILE",),
    "shortest-routes": ("",),
    "agvs": ("NUMBER",),
    "min-rest": ("TIME",),
    "max-continuous-work": ("TIME",),
    "range": ("TIME",),
    "charge-time": ("TIME",),
    "reserve": ("SHARE",),
    "chargers": ("STATION PLACES",),
    "agv-down": ("AGV FROM UNTIL",),
    "handover": ("YES-OR-NO",),
    "add-machine": ("MACHINE",),
    "add-tool": ("TOOL",),
    "add-worker": ("WORKER",),
    "train": ("WORKER MACHINE",),
    "buffer": ("SIZE", "MACHINE SIZE"),
    "lose-machine": ("MACHINE", "MACHINE FROM UNTIL"),
    "absent": ("WORKER", "WORKER FROM UNTIL"),
}
_OVERRIDES: dict[str, Callable[..., Any]] = {
    "layout": str,
    "shortest-routes": lambda: True,
    "agvs": edits.whole_number,
    "min-rest": edits.number,
    "max-continuous-work": edits.number,
}
_NAMED = re.compile(r"(.+?):(?:\s+|$)(.*)", re.DOTALL)


@dataclass(frozen=True)
class Change:
    """`edits` is the text that led to `shop`, if any did."""

    name: str
    edits: str
    shop: Shop


def changes_of(
    shop: Shop,
    changes: Iterable[str | Change] | Mapping[str, str | Shop],
    *,
    remarks: Remarks = UNHEARD,
) -> list[Change]:
    """Every change applied to the shop, or else InputError with the faults of all."""
    given: list[tuple[str, str | Shop | Change]]
    if isinstance(changes, Mapping):
        given = list(changes.items())
    else:
        given = [("", each) for each in ([changes] if isinstance(changes, str) else changes)]
    found, faults = [], []
    for name, each in given:
        try:
            if isinstance(each, str):
                found.append(parse_change(shop, each, name, remarks=remarks))
            else:
                found.append(Change(name, "", each) if isinstance(each, Shop) else each)
        except InputError as error:
            faults += [Fault(f'change "{name or each}"', str(fault)) for fault in error.faults]
    names = [BASE, *(change.name for change in found)]
    for name in dict.fromkeys(name for name in names if names.count(name) > 1):
        faults.append(Fault(f'change "{name}"', "this name is taken; give it another."))
    if not given:
        faults.append(Fault("", 'Name at least one change, such as "absent W1".'))
    if faults:
        raise InputError(faults)
    return found


def read_changes(
    shop: Shop, path: str | os.PathLike[str], *, remarks: Remarks = UNHEARD
) -> list[Change]:
    """A change a line; lines that start with # are comments. Files are found beside this one."""
    found, faults = [], []
    for number, line in enumerate(decode_text(read_bytes(path), str(path)).splitlines(), start=1):
        try:
            if line.strip() and not line.lstrip().startswith("#"):
                found.append(parse_change(shop, line, beside=Path(path).parent, remarks=remarks))
        except InputError as error:
            faults += [Fault(f"{path}, line {number}", str(fault)) for fault in error.faults]
    if faults or not found:
        raise InputError(faults or [Fault(str(path), "the file names no change.")])
    return found


def parse_change(
    shop: Shop, text: str, name: str = "", *, beside: Path = Path(), remarks: Remarks = UNHEARD
) -> Change:
    text = text.strip()
    if not name and (named := _NAMED.fullmatch(text)) and _is_name(named[1]):
        name, text = named[1].strip(), named[2]
    parsed = _split(text)
    for edit in parsed:
        if edit[0] in ("shop", "layout") and len(edit) == 2 and os.path.exists(beside / edit[1]):
            edit[1] = str(beside / edit[1])
    return Change(name or text, text, apply_edits(shop, parsed, remarks=remarks))


def _is_name(text: str) -> bool:
    """A colon inside a quoted id does not end a name."""
    return text.count('"') % 2 == 0


def _split(text: str) -> list[list[str]]:
    lexer = shlex.shlex(text, posix=True, punctuation_chars=";")
    # Backslashes, apostrophes and # are ordinary in paths and ids.
    lexer.escape, lexer.quotes, lexer.commenters, lexer.whitespace_split = "", '"', "", True
    parsed: list[list[str]] = [[]]
    try:
        for word in lexer:
            if word.strip(";") or not word:
                parsed[-1].append(word)
            else:
                parsed.append([])
    except ValueError:
        raise InputError("a quotation mark is not closed.") from None
    return [edit for edit in parsed if edit]


def apply_edits(shop: Shop, parsed: Sequence[Edit], *, remarks: Remarks = UNHEARD) -> Shop:
    """The changed shop. It may have a step that nobody can do, which is an answer and no fault."""
    if faults := [Fault("", cause) for edit in parsed if (cause := _misuse(edit))]:
        raise InputError(faults)
    if not parsed:
        raise InputError(f"there is no edit. The edits are {', '.join(EDITS)}.")
    words = [edit[0] for edit in parsed]
    if twice := [
        word
        for word in ("shop", *_OVERRIDES, "range", "charge-time", "reserve")
        if words.count(word) > 1
    ]:
        raise InputError(f"{twice[0]} is given twice. Make each a change of its own.")
    changed = next(
        (read_shop(edit[1], remarks=remarks) for edit in parsed if edit[0] == "shop"), shop
    )
    settings = {w.replace("-", "_"): _OVERRIDES[w](*rest) for w, *rest in parsed if w in _OVERRIDES}
    changed = with_overrides(changed, remarks=remarks, **settings)
    changed = battery_edits.with_battery(
        changed, [edit for edit in parsed if edit[0] in battery_edits.WORDS]
    )
    for word, *rest in sorted(parsed, key=lambda edit: list(EDITS).index(edit[0])):
        try:
            if word in edits.BY_WORD:
                changed = edits.BY_WORD[word](changed, *rest)
        except InputError as error:
            faults += error.faults
    if faults:
        raise InputError(faults)
    return changed


def _misuse(edit: Edit) -> str:
    word, *rest = edit
    if word not in EDITS:
        hint = did_you_mean(word, EDITS) or f" The edits are {', '.join(EDITS)}."
        return f'"{word}" is not an edit.{hint}'
    if all(len(form.split()) != len(rest) for form in EDITS[word]):
        forms = " or ".join(f'"{word} {form}'.strip() + '"' for form in EDITS[word])
        return f"write {forms}, with ; between edits and quotes around words that hold a space."
    return ""
