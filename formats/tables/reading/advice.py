"""How messages show the flag that answers a question about a column."""

import re
import shlex


def column_flag(target: str, header: str) -> str:
    """As it can be typed in a shell."""
    pair = f"{target}={header}"
    return "--column " + (shlex.quote(pair) if re.search(r'["$`\\!]', pair) else f'"{pair}"')
