"""The order of a job's steps, from what the column Step calls them."""

import re

from shoptwin.formats.tables.reading.ids import natural
from shoptwin.formats.tables.reading.row import Row
from shoptwin.formats.tables.sheet import folded, shown

NUMBER = re.compile(r"\d{1,15}(\.\d+)?")
_WORDS = r"o|op|oper|operation|s|step|seq|task|stage|avo|ag|vorgang|schritt|paso|étape|工序"
# Like O11, Op 20, 10A or J1-2. "Drill 12 mm" and "Grind 0.5" are names.
_CODE = re.compile(
    rf"(?P<prefix>{_WORDS}|[a-z]{{0,2}})[ _.#-]*\d+(?:[ ,._-]*[a-z]{{0,2}}\d+)*[a-z]?"
)


def is_code(label: str) -> bool:
    return _CODE.fullmatch(folded(label)) is not None


def in_order(job: str, rows: dict[str, Row]) -> list[str]:
    """Numbered steps go by their numbers, named ones by their rows. `rows` has each one's first."""
    keys, first = list(rows), next(iter(rows.values()), None)
    if first is None:
        return []
    if all(NUMBER.fullmatch(key) for key in keys):
        by_value, by_parts = sorted(keys, key=float), sorted(keys, key=natural)
        if by_value != by_parts and keys not in (by_value, by_parts):
            cause = f"job {job} has steps like 1.5 and 1.25, whose order is unclear."
            first.fault("Step", f"{cause} Use whole numbers.")
        return by_value if by_value == by_parts else keys
    codes, by_number = [_CODE.fullmatch(key) for key in keys], sorted(keys, key=natural)
    prefixes = {code["prefix"] if code else None for code in codes}
    if len(prefixes) == 1 and (prefix := prefixes.pop()) is not None:
        if by_number != keys and not re.fullmatch(f"{_WORDS}|", prefix):
            remark = f"the steps of job {job} run by their numbers, not in the order of the rows."
            first.note("Step", "sorted", remark)
        return by_number
    if any(NUMBER.fullmatch(key) for key in keys):
        odd = rows[next(key for key in keys if not NUMBER.fullmatch(key))]
        odd.fault("Step", f"{shown(odd.cell('Step'))} is no number, like the other steps of {job}.")
    elif by_number != keys and all(re.match(rf"({_WORDS}|) ?\d", key) for key in keys):
        first.fault(
            "Step",
            f"do the steps of job {job} run in the order of their rows, or of the numbers that "
            "their names begin with? Give the numbers a column of their own.",
        )
    return keys
