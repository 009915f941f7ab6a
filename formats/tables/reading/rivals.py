"""Choosing between the cells that could be a column by what stands under them."""

import re
from collections import defaultdict
from itertools import islice

from shoptwin.formats.tables.reading.find_header_row import Fit, Header
from shoptwin.formats.tables.reading.parse_column_name import heading_of
from shoptwin.formats.tables.reading.spec import Spec
from shoptwin.formats.tables.sheet import Cell, Sheet, filled_rows, header_key
from shoptwin.shop.limits import MAX_WEIGHT

# Enough to judge a column by, and quick in a table that will be refused for its size.
_ROWS = 20_000
# No more people run one step, and a larger "capacity" is likelier hours or pieces than machines.
_MOST_HEADS = 20
_ONE_PERSON = re.compile(r"(worker|operator|employee|operario|operador|operateur|bediener|工人)")
_SAYS_ID = re.compile(r"(id|no|nr|number|nummer|code|name)$")
# Without these a plan is still of the same shop, so an unknown qualifier only leaves them unread.
_OF_OTHER_MEANINGS = ("Weight", "Count")


def settle(header: Header, sheet: Sheet, spec: Spec) -> dict[int, str | None]:
    """Drops the fits that the values speak against. Returns what the plan ignores with those."""
    values = _Values(header, sheet, spec)
    values.drop_unfit()
    if "Job" in header.index and any(column.piece_time for column in spec.columns):
        values.drop_head_count()
        values.choose_machine()
        values.choose_step()
    header.rivals |= values.rivals
    values.excuse_twins()
    return values.ignored


def number_in(cell: Cell) -> float | None:
    text = header_key(cell).replace(",", ".")
    return float(text) if re.fullmatch(r"-?\d{1,15}(\.\d*)?", text) else None


def sample(sheet: Sheet, header: Header) -> list[list[str]]:
    """The first rows under the header, as texts that are equal where the values are."""
    titles = list(map(header_key, sheet.rows[header.row]))
    rows = (list(map(header_key, cells)) for y, cells in filled_rows(sheet) if y > header.row)
    return [row + [""] * (len(titles) - len(row)) for row in islice(rows, _ROWS) if row != titles]


class _Values:
    def __init__(self, header: Header, sheet: Sheet, spec: Spec) -> None:
        self.header, self.spec, self.titles = header, spec, sheet.rows[header.row]
        self.rows = sample(sheet, header)
        self.ignored: dict[int, str | None] = {}
        self.rivals: dict[int, str] = {}

    def filled(self, x: int) -> list[str]:
        return [row[x] for row in self.rows if any(map(str.isalnum, row[x]))]

    def counts(self, x: int, most: int) -> bool:
        """Whether the column holds only whole numbers up to `most`."""
        numbers = [number_in(cell) for cell in self.filled(x)]
        return all(n is not None and 0 <= n <= most and n == int(n) for n in numbers)

    def candidates(self, title: str) -> list[Fit]:
        """Those that no required column has taken. A mapped cell has no rivals."""
        index, columns = self.header.index, self.spec.column
        taken = {x for other, x in index.items() if other != title and columns[other].required}
        fits = [f for f in self.header.fits if f.title == title and f.x not in taken]
        return [f for f in fits if f.mapped][:1] or [f for f in fits if not f.doubt]

    def drop(self, fits: list[Fit]) -> None:
        self.header.fits = [fit for fit in self.header.fits if fit not in fits]
        self.header.choose()

    def drop_unfit(self) -> None:
        free = [fit for fit in self.header.fits if not fit.mapped]
        self.drop([fit for fit in free if self._is_unfit(fit)])

    def _is_unfit(self, fit: Fit) -> bool:
        column = self.spec.column[fit.title]
        if not self.filled(fit.x):
            return any(f.title == fit.title and self.filled(f.x) for f in self.header.fits)
        if fit.doubt:
            asked = column.required or column.numeric or fit.title in ("Priority", "Machines")
            return not asked or fit.title in _OF_OTHER_MEANINGS
        if fit.title == "Count" and "capacity" in fit.heading.words:
            return bool(fit.heading.unit) or not self.counts(fit.x, _MOST_HEADS)
        # A part's weight in kilograms, then.
        return fit.title == "Weight" and fit.rank == 0 and self._has_fractions(fit.x)

    def _has_fractions(self, x: int) -> bool:
        numbers = [number_in(cell) or 1 for cell in self.filled(x)]
        return any(number % 1 or number > MAX_WEIGHT for number in numbers)

    def choose_machine(self) -> None:
        """Beside a column of names, "Machines" with small numbers counts them."""
        fits = self.candidates("Machine")
        counting = [f for f in fits if self.counts(f.x, 50) and f.heading.whole[-1] in "sn"]
        if 0 < len(counting) < len(fits):
            self.ignored |= {fit.x: "how many machines there are" for fit in counting}
            self.drop(counting)
        elif fits[1:] and self.counts(fits[0].x, 50):
            # Machine 1 of the saws is not machine 1 of the lathes.
            self.rivals |= {
                fit.x: "Machine" for fit in fits[1:] if not self._follows(fit.x, fits[0].x)
            }

    def _follows(self, x: int, given: int) -> bool:
        """Whether column `given` tells what column `x` holds."""
        pairs = {(row[given], row[x]) for row in self.rows if row[given] and row[x]}
        return len(pairs) == len({first for first, _ in pairs})

    def by_job(self, x: int) -> list[list[str]]:
        jobs: dict[str, list[str]] = defaultdict(list)
        job = ""
        for row in self.rows:
            job = row[self.header.index["Job"]] or job
            jobs[job] += [row[x]] * bool(row[x])
        return list(jobs.values())

    def choose_step(self) -> None:
        """A column that tells the rows of a job apart beats one that does not; numbers, names."""

        def merit(fit: Fit) -> tuple[bool, bool]:
            varies = any(len(set(steps)) > 1 for steps in self.by_job(fit.x))
            return varies, all(number_in(cell) is not None for cell in self.filled(fit.x))

        fits = self.candidates("Step")
        if not fits and "Machine" in self.header.index:
            named = self.header.fit("Step name")
            if named and named.rank < 3 and not named.mapped:
                self.header.fits.insert(0, named._replace(title="Step"))
                self.drop([named])
        if len(fits) < 2:
            return
        best = max(map(merit, fits))
        equals = [fit for fit in fits if merit(fit) == best]
        winner = next((f for f in equals if "seq" in f.heading.whole and equals[0].rank), equals[0])
        alike = [f for f in equals if f is not winner and self._order(f.x) == self._order(winner.x)]
        self.ignored |= {fit.x: None for fit in fits}
        self.header.fits.sort(key=lambda fit: fit is not winner)
        self.drop([fit for fit in fits if fit not in equals or fit in alike])
        for fit in (fit for fit in equals if fit is not winner and fit not in alike):
            if winner.rank and "seq" not in winner.heading.whole and best[1]:
                self.rivals[fit.x] = "Step"
            else:
                self.header.rivals.pop(fit.x, None)

    def _order(self, x: int) -> list[list[int]]:
        """For each job, the place that the column gives each of its rows."""
        orders = []
        for steps in self.by_job(x):
            distinct = sorted(dict.fromkeys(steps), key=lambda step: number_in(step) or 0)
            place = {step: i for i, step in enumerate(distinct)}
            orders.append([place[step] for step in steps])
        return orders

    def drop_head_count(self) -> None:
        for fit in self.candidates("Worker"):
            numbers = [number_in(cell) for cell in self.filled(fit.x)]
            whole = heading_of(self.titles[fit.x]).whole
            one = _ONE_PERSON.fullmatch(whole) or _SAYS_ID.search(whole)
            small = all(number is not None and number <= _MOST_HEADS for number in numbers)
            if numbers and small and not fit.mapped and (not one or self._has_fractions(fit.x)):
                self.ignored[fit.x] = "how many people a step needs"
                self.drop([fit])

    def excuse_twins(self) -> None:
        """An id and a name that always go together say the same."""
        for x, title in list(self.header.rivals.items()):
            other = self.header.index[title]
            if not self.spec.column[title].numeric and title != "Step":
                filled = len(self.filled(x)) <= len(self.filled(other))
                if filled and self._follows(x, other) and self._follows(other, x):
                    self.ignored[x] = None
                    del self.header.rivals[x]
