"""The flags that answer a question about a table: put into a message, and taken out for a form."""

import re
import shlex

# The upload review asks for a start in place of a fault that says this.
NEEDS_START = (
    "is a date, but the shop has no start date. Give it one with "
    '--start "YYYY-MM-DD 06:00" or, in a workbook, as Start on sheet Settings.'
)
_FLAG = re.compile(r"""--column ("[^"]*"|'[^']*'(?:"'"'[^']*')*)""")


def column_flag(target: str, header: str) -> str:
    """As it can be typed in a shell."""
    pair = f"{target}={header}"
    return "--column " + (shlex.quote(pair) if re.search(r'["$`\\!]', pair) else f'"{pair}"')


def targets_in(message: str) -> list[str]:
    """What the message's flags offer to read a column as."""
    return [pair[1:].partition("=")[0] for pair in _FLAG.findall(message)]


def without_flags(message: str) -> str:
    """Less each clause or sentence that advises a flag."""
    marked = _FLAG.sub("\0", message).replace(", or add \0", "")
    return re.sub(r"(?<=[.?]) [^.?\0]*\0[^.?]*\.", "", marked)
