"""Workers and their skills: a list for each, a row for each skill, or a matrix of ticks."""

from dataclasses import dataclass, field
from itertools import pairwise

from shoptwin.base.errors import did_you_mean
from shoptwin.formats.tables.reading.book import Book
from shoptwin.formats.tables.reading.find_header_row import TITLE_ROWS, Header, find_header, lacking
from shoptwin.formats.tables.reading.ids import Ids, is_tick
from shoptwin.formats.tables.reading.spec import Spec
from shoptwin.formats.tables.reading.table import Table
from shoptwin.formats.tables.sheet import Cell, Sheet, filled_rows, folded, shown
from shoptwin.formats.tables.shops.cells import KnownIds
from shoptwin.formats.tables.shops.shared import Shared, fields_in
from shoptwin.formats.tables.shops.specs import SKILLS, WORKERS
from shoptwin.shop.model import Worker


@dataclass
class Person(Shared):
    machines: dict[str, None] = field(default_factory=dict)


def crew_sheets(book: Book) -> list[tuple[Sheet, Spec]]:
    """Skills, and a sheet Workers if the names and shifts are kept apart."""
    skills = [(book.sheet(SKILLS), SKILLS)] if book.named(SKILLS) or not book.named(WORKERS) else []
    workers = [(book.sheet(WORKERS), WORKERS)] if book.named(WORKERS) else []
    return [(sheet, spec) for sheet, spec in workers + skills if sheet is not None]


def read_crew(book: Book, sheets: list[tuple[Sheet, Spec]], known: KnownIds) -> dict[str, Person]:
    people: dict[str, Person] = {}
    workers, machines = Ids("worker"), known["machine"]
    for sheet, spec in sheets:
        headed = not lacking(spec, find_header(sheet, spec))
        table = book.table_in(sheet, spec) if headed else _matrix(book, sheet, spec, machines)
        if table is None:
            continue
        if not table.has("Worker"):
            _read_by_machine(table, people, workers, machines)
        else:
            _read_by_worker(table, people, workers, known)
        # Whoever the second sheet names must be on the first.
        workers.home = f"on sheet {sheet.name}" if people else None
    return people


def _is_machine(cell: Cell, machines: Ids) -> bool:
    return cell is not None and str(cell).removesuffix(".0") in machines


def _matrix(book: Book, sheet: Sheet, spec: Spec, machines: Ids) -> Table | None:
    """A matrix whose corner does not say Worker: the side with the machines tells which it is."""
    rows = list(filled_rows(sheet))
    for (y, cells), (_, below) in pairwise(rows[:TITLE_ROWS]):
        left = next(x for x, cell in enumerate(below) if cell is not None)
        titles = {cell for cell in cells[left + 1 :] if cell is not None}
        if any(_is_machine(title, machines) for title in titles):
            return book.table_in(sheet, spec, Header(y, {"Worker": left}))
        if titles - {cells[left] if cells[left:] else None} and _is_machine(below[left], machines):
            return book.table_in(sheet, spec, Header(y, {"Machines": left}))
    return book.table_in(sheet, spec)


def _read_by_machine(table: Table, people: dict[str, Person], workers: Ids, machines: Ids) -> None:
    rows = [(row, row.id("Machines", machines)) for row in table if row.require("Machines")]
    for x in table.others():
        if not {"name", "machinename", "description"}.isdisjoint(table.said(x).names):
            continue
        table.claimed.add(x)
        if worker := table.head.id(x, workers):
            person = people.setdefault(worker, Person(table.head))
            person.machines |= {machine: None for row, machine in rows if machine and row.flag(x)}


def _read_by_worker(table: Table, people: dict[str, Person], workers: Ids, known: KnownIds) -> None:
    machines, of_worker = known["machine"], fields_in(table, Worker)
    ticked = _machine_columns(table, machines)
    # With the machine first, a row lists the workers who can run it.
    lists = table.index.get("Machines", table.index["Worker"]) < table.index["Worker"]
    names: list[str] = []
    skills: list[str] = []
    for row in table:
        ditto = row.cell("Worker") is None and names and not lists and not ticked
        if not ditto and row.require("Worker"):
            one = None if lists else row.id("Worker", workers)
            names = row.ids("Worker", workers) if lists else [one] if one else []
        if not (lists and row.cell("Machines") is None):
            every = folded(str(row.cell("Machines"))) == "all" and "all" not in machines
            skills = list(machines.all) if every else row.ids("Machines", machines)
        for name in names:
            person = people.setdefault(name, Person(row))
            person.read(row, of_worker, known)
            person.machines |= dict.fromkeys(skills + [m for x, m in ticked if row.flag(x)])


def _machine_columns(table: Table, machines: Ids) -> list[tuple[int, str]]:
    columns: dict[str, int] = {}
    for x in table.others():
        title = table.title(x)
        ticks = any(is_tick(row.cell(x)) for row in table)
        is_machine = _is_machine(table.head.cell(x), machines)
        if is_machine or (ticks and did_you_mean(title, machines.all)):
            table.claimed.add(x)
            machine = table.head.id(x, machines)
            if machine is not None and columns.setdefault(machine, x) != x:
                table.head.fault(x, f"machine {shown(machine)} has two columns.")
    return [(x, machine) for machine, x in columns.items()]
