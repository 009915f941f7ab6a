"""The classic job shop format: a line of machines and times for each job."""

import re

from shoptwin.base.remarks import UNHEARD, Remarks
from shoptwin.formats.documents import refusal
from shoptwin.formats.fjs_reader import shop_from_fjs
from shoptwin.shop.model import Shop

_COMMENT = re.compile(r"#.*")


def is_classic(content: bytes) -> bool:
    """Whether a text file begins with numbers alone, and so is no table."""
    lines = content[:100_000].replace(b"\0", b"").decode("ascii", "ignore").splitlines()
    first = next(filter(None, (_COMMENT.sub("", line).split() for line in lines)), [])
    return len(first) in (2, 3) and all(word.isdigit() for word in first[:2])


def shop_from_classic(text: str, source: str, name: str, *, remarks: Remarks = UNHEARD) -> Shop:
    """Written as .fjs, line for line, so that faults keep their places."""
    lines = [_COMMENT.sub("", line).split() for line in text.splitlines()]
    head, *jobs = (n for n, words in enumerate(lines) if words)
    if len(lines[head]) > 2:
        raise refusal(
            f"{source}, line {head + 1}",
            "must give only the numbers of jobs and machines. For a flexible job shop, end the "
            "file's name in .fjs.",
        )
    for n in jobs:
        words = lines[n]
        if len(words) % 2:
            raise refusal(
                f"{source}, line {n + 1}",
                f"has {len(words)} numbers, but each step needs two: a machine and a time. For a "
                "flexible job shop, end the file's name in .fjs.",
            )
        steps = (f"1 {m} {time}" for m, time in zip(words[::2], words[1::2], strict=True))
        lines[n] = [str(len(words) // 2), *steps]
    return shop_from_fjs(
        "\n".join(map(" ".join, lines)), source, name, with_matrix=False, remarks=remarks
    )
