"""HTML blocks that the pages and the report share. Plain strings are escaped; Markup is not."""

import json
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from importlib.resources import files

from markupsafe import Markup, escape

from shoptwin.reporting import wording
from shoptwin.reporting.content.cells import Cell, Notation, Phrase, Recommended, Table, Tone

NOTATION = Notation(wording.span, wording.amount, wording.when, "{} (recommended)", wording.NOTHING)
# Cells as short as a date stay on one line.
_UNBROKEN = 20
_TAG = re.compile("<[^>]*>")


@dataclass(frozen=True)
class Tile:
    """One headline figure."""

    label: str
    value: str
    note: str = ""
    tone: Tone = "plain"


def asset(name: str) -> Markup:
    return Markup((files("shoptwin.reporting") / "assets" / name).read_text(encoding="utf-8"))


def joined(blocks: Iterable[str]) -> Markup:
    return Markup("").join(blocks)


def script_data(data: object) -> Markup:
    """JSON that cannot end the script element it stands in."""
    return Markup(json.dumps(data, separators=(",", ":")).replace("<", "\\u003c"))


def paragraph(text: str) -> Markup:
    return Markup('<p class="tw-text">{}</p>').format(text)


def hint(text: str) -> Markup:
    return Markup('<p class="tw-hint">{}</p>').format(text)


def answer(text: str, label: str = "") -> Markup:
    """The sentence that a page opens with."""
    above = Markup("<small>{}</small>").format(label) if label else ""
    return Markup('<div class="tw-answer">{}<p>{}</p></div>').format(above, text)


def notice(text: str, lines: Iterable[str] = (), tone: Tone = "plain") -> Markup:
    items = joined(Markup("<li>{}</li>").format(line) for line in lines)
    return Markup('<div class="tw-notice tw-{}" role="status"><p>{}</p>{}</div>').format(
        tone, text, Markup("<ul>{}</ul>").format(items) if items else ""
    )


def tiles(figures: Iterable[Tile]) -> Markup:
    tile = Markup(
        '<div class="tw-tile tw-{0.tone}"><small>{0.label}</small>'
        "<strong>{0.value}</strong><span>{0.note}</span></div>"
    )
    return Markup('<div class="tw-tiles">{}</div>').format(joined(map(tile.format, figures)))


def strong(text: str, tone: Tone = "plain") -> Markup:
    return Markup('<strong class="tw-{}">{}</strong>').format(tone, text)


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> Markup:
    def cell(content: object) -> str:
        text = str(escape(content))
        opening = '<td class="tw-short">' if len(_TAG.sub("", text)) <= _UNBROKEN else "<td>"
        return f"{opening}{text}</td>"

    # Joined as plain strings, as Markup's own formatting is slow for thousands of rows.
    body = "".join(f"<tr>{''.join(map(cell, row))}</tr>" for row in rows)
    return Markup(
        '<div class="tw-table" tabindex="0"><table><thead><tr>{}</tr></thead>'
        "<tbody>{}</tbody></table></div>"
    ).format(joined(map(Markup("<th>{}</th>").format, header)), Markup(body))


def written(cell: Cell, *, in_phrase: bool = False) -> str:
    """In the pages' notation, and stressed where it asks for that."""
    if isinstance(cell, Phrase):
        parts = joined(written(part, in_phrase=True) for part in cell.parts)
        return parts if cell.tone == "plain" else strong(parts, cell.tone)
    text = NOTATION.write(cell, in_phrase=in_phrase)
    return strong(text) if isinstance(cell, Recommended) else text


def table_block(content: Table) -> Markup:
    return table(content.header, ([written(cell) for cell in row] for row in content.rows))


def section(title: str, *blocks: str) -> Markup:
    return Markup('<section class="tw-section"><h2>{}</h2>{}</section>').format(
        title, joined(blocks)
    )
