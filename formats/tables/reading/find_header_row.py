"""Finding a table's header in a sheet, and telling which of its cells is which column."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from shoptwin.formats.tables.reading.dialects import translated
from shoptwin.formats.tables.reading.parse_column_name import Heading, heading_of, key
from shoptwin.formats.tables.reading.spec import Column, Spec
from shoptwin.formats.tables.sheet import Cell, Sheet, column_letter, filled_rows, header_key

TITLE_ROWS = 30
# What a mapping may call a column, besides the titles.
IGNORE, MATRIX = "Ignore", "Matrix"


class Fit(NamedTuple):
    """A cell that could be a column, but for the words in `doubt`. The least `rank` fits best."""

    x: int
    title: str
    heading: Heading
    rank: int
    doubt: str = ""

    @property
    def mapped(self) -> bool:
        return self.rank < 0


@dataclass
class Header:
    """A row read as a header.

    `fits` has every cell that could be a column, best first, and `index` those chosen. `rivals`
    are cells that would do as well as a chosen one. `words` is what each cell is taken to say,
    `mapped` has the cells that a mapping named, and `system` is the ERP system that wrote it.
    In a `matrix` of times, each machine has a column.
    """

    row: int
    index: dict[str, int] = field(default_factory=dict)
    fits: list[Fit] = field(default_factory=list)
    rivals: dict[int, str] = field(default_factory=dict)
    words: dict[int, str] = field(default_factory=dict)
    mapped: dict[int, str] = field(default_factory=dict)
    system: str = ""
    matrix: dict[int, str] = field(default_factory=dict)

    def fit(self, title: str) -> Fit | None:
        x = self.index.get(title)
        return next((fit for fit in self.fits if (fit.x, fit.title) == (x, title)), None)

    def heading(self, title: str) -> Heading:
        return fit.heading if (fit := self.fit(title)) else Heading()

    def choose(self) -> None:
        """Gives each column the best of its fits whose cell is free."""
        self.index, self.rivals = {}, {}
        chosen: dict[str, Fit] = {}
        for fit in self.fits:
            if fit.x in self.index.values():
                continue
            if (first := chosen.setdefault(fit.title, fit)) is fit:
                self.index[fit.title] = fit.x
                self.rivals.pop(fit.x, None)
            elif _as_good(fit, first):
                self.rivals.setdefault(fit.x, fit.title)


def _as_good(fit: Fit, first: Fit) -> bool:
    """A title beats a synonym, and a time per piece beats a total."""
    return (
        not fit.doubt
        and _is_total(fit) == _is_total(first)
        and (fit.rank == first.rank or first.rank > 0)
    )


def _is_total(fit: Fit) -> bool:
    return fit.heading.basis is not None and fit.heading.basis.kind == "order"


def find_header(sheet: Sheet, spec: Spec) -> Header | None:
    """The first row with every required column and most others, or else the nearest miss."""
    required = {column.title for column in spec.columns if column.required}
    best, best_score = None, (0, 0)
    for _, (y, cells) in zip(range(TITLE_ROWS), filled_rows(sheet), strict=False):
        header = match_header(spec, y, cells, sheet.mapped)
        # Two known columns settle it, so that a data row cannot outdo the header above it.
        score = (len(required & header.index.keys()), min(2, len(header.index)))
        if score > best_score:
            best, best_score = header, score
    return best


def lacking(spec: Spec, header: Header | None) -> list[str]:
    found = header.index if header else {}
    return [
        column.title
        for column in spec.columns
        if column.required and column.title not in found and column.unless not in found
    ]


def match_header(spec: Spec, row: int, cells: list[Cell], mapping: Mapping[str, str]) -> Header:
    """Required columns choose their cells first, and each prefers its title to any synonym."""
    header = Header(row)
    if any(column.piece_time for column in spec.columns):
        header.system, header.words = translated(cells)
    for x, cell in enumerate(cells):
        names = mapping_keys(cell, x) if mapping else ()
        target = next((mapping[name] for name in names if name in mapping), "")
        own = heading_of(header.words.get(x, cell))
        named = mapped_fits(spec, x, target, own) if target else []
        if named or target in (IGNORE, MATRIX) or target.endswith(" unit"):
            header.mapped[x] = header.words[x] = target
        header.fits += named if x in header.mapped else fits_of(spec, x, own)
    header.fits.sort(
        key=lambda fit: (
            not fit.mapped,
            bool(fit.doubt),
            not spec.column[fit.title].required,
            _is_total(fit),
            fit.rank,
        )
    )
    header.choose()
    return header


def with_letter(header: str, x: int) -> str:
    """How a mapping names one of two columns that have the same header."""
    return f"{header} (column {column_letter(x)})"


def mapping_keys(cell: Cell, x: int) -> tuple[str, str]:
    """The keys under which a mapping may speak of a header's cell, the more exact first."""
    own = header_key(cell)
    return header_key(with_letter(own, x)), own


def mapped_fits(spec: Spec, x: int, target: str, own: Heading) -> list[Fit]:
    """The column that a mapping names. The cell's own unit and basis hold unless it says others."""
    said = heading_of(target)
    fits = [fit for fit in fits_of(spec, x, said) if not fit.doubt or fit.title == "Priority"]
    if not fits:
        return []
    title = min(fits, key=lambda fit: fit.rank).title
    heading = said.over(own) if spec.column[title].numeric else said
    return [Fit(x, _by_basis(spec, title, heading), heading, -1)]


def fits_of(spec: Spec, x: int, heading: Heading) -> Iterator[Fit]:
    for column in spec.columns:
        if found := _match(column, heading):
            rank, doubt = found
            yield Fit(x, _by_basis(spec, column.title, heading), _for(column, heading), rank, doubt)


def _by_basis(spec: Spec, title: str, heading: Heading) -> str:
    per_lot = heading.basis is not None and heading.basis.kind == "lot"
    return "Fixed time" if per_lot and spec.column[title].piece_time else title


def _for(column: Column, heading: Heading) -> Heading:
    """In "Machine(s)" the s is a plural. In "Time(s)" it is seconds, as papers write it."""
    return heading if column.numeric else replace(heading, unit=None)


def _match(column: Column, heading: Heading) -> tuple[int, str] | None:
    """The rank of the column's name that the heading has, and the words that it leaves open."""
    if heading.whole in column.words:
        return column.words.index(heading.whole), ""
    if not column.numeric and (heading.basis or heading.unit not in (None, "s")):
        return None
    name = next((name for name in heading.names if name in column.words), None)
    doubt = "" if name or key(heading.rest) in column.words else heading.rest
    name = name or next((name for name in heading.stems if name in column.words), None)
    if name is None:
        return None
    basis = heading.basis
    if basis and not column.piece_time and basis.kind in ("piece", "rate"):
        doubt = f"{basis} {doubt}".strip()
    return column.words.index(name), doubt
