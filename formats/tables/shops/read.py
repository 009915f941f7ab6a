"""A shop from its sheets."""

import re
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from shoptwin.base.remarks import UNHEARD, Remarks
from shoptwin.formats.mapping import TableMapping
from shoptwin.formats.tables.reading.book import Book
from shoptwin.formats.tables.reading.ids import Ids, natural
from shoptwin.formats.tables.reading.row import Row
from shoptwin.formats.tables.reading.table import Table
from shoptwin.formats.tables.sheet import some, word
from shoptwin.formats.tables.shops import routing_checks, specs
from shoptwin.formats.tables.shops.account import TableAccount, account_of
from shoptwin.formats.tables.shops.battery import read_battery
from shoptwin.formats.tables.shops.calendars import (
    Absences,
    read_absences,
    read_holidays,
    read_shifts,
)
from shoptwin.formats.tables.shops.cells import KnownIds, read_cell
from shoptwin.formats.tables.shops.crew import Person, crew_sheets, read_crew
from shoptwin.formats.tables.shops.floor import floor_tables, read_layout
from shoptwin.formats.tables.shops.mapped import check_mapping_was_used
from shoptwin.formats.tables.shops.matrix import list_or_matrix
from shoptwin.formats.tables.shops.orders import listed, read_jobs
from shoptwin.formats.tables.shops.places import Places
from shoptwin.formats.tables.shops.routing_table import routing_table
from shoptwin.formats.tables.shops.settings import read_settings, settings_table
from shoptwin.formats.tables.shops.setups import read_setups
from shoptwin.formats.tables.shops.shared import fields_in
from shoptwin.shop.limits import MAX_AGVS, MAX_MACHINES
from shoptwin.shop.model import (
    AgvAbsence,
    Disturbances,
    Job,
    Machine,
    Period,
    Rules,
    Shop,
    SingleAbsence,
    Tool,
    Worker,
)
from shoptwin.shop.validate import shop_faults, validate
from shoptwin.shop.validation.findings import Location

# Is handed how the tables were read, also if they are then refused.
Listener = Callable[[tuple[TableAccount, ...]], None]


def read_shop(
    book: Book,
    mapping: TableMapping | None = None,
    tell: Listener | None = None,
    *,
    remarks: Remarks = UNHEARD,
) -> Shop:
    """Raises InputError with the faults of the cells, and with those of what they mean."""
    reader = ShopReader(book, mapping)
    shop = reader.shop()
    check_mapping_was_used(book, reader.mapping)
    if tell:
        tell(account_of(book))
    if shop is not None and book.faults and not book.lacks_columns:
        _add_independent_faults(book, shop, reader.places)
    book.finish(remarks)
    assert shop is not None
    validate(shop, book.source, reader.places, remarks=remarks)
    return shop


def _add_independent_faults(book: Book, shop: Shop, places: Places) -> None:
    """What validation finds, unless it may only follow from a cell that could not be read."""

    def row_of(place: str) -> str:
        return re.sub(r", column [A-Z]+( \(.*\))?$", "", place)

    rows = {row_of(fault.place) for fault in book.faults}
    doubtful = {book.source} | rows | {re.sub(r", row \d+$", "", row) for row in rows}
    lost = {("agvs",), ("start",)} if shop.layout is None else {("start",)}
    for fault in shop_faults(shop, book.source, places, known=lost):
        if row_of(fault.place) not in doubtful:
            book.fault(fault.place, fault.cause)


class ShopReader:
    """Reads on past faulty cells, so that the book collects every fault."""

    def __init__(self, book: Book, mapping: TableMapping | None = None) -> None:
        self.book, self.places, self.mapping = book, Places(book.source), mapping or TableMapping()
        book.takes_mapping = True
        # A lone sheet is the routings, whatever it is called.
        lone = routing_table(book) if len(book.sheets) == 1 else None
        self.settings, self.floor = settings_table(book), floor_tables(book)
        self.orders, self.machines = book.table(specs.ORDERS), book.table(specs.MACHINES)
        self.shifts, self.holidays = book.table(specs.SHIFTS), book.table(specs.HOLIDAYS)
        self.setups, self.absences = (
            list_or_matrix(book, specs.SETUPS),
            book.table(specs.UNAVAILABLE),
        )
        self.tools, self.chargers = book.table(specs.TOOLS), book.table(specs.CHARGERS)
        self.crew = crew_sheets(book)
        self.routings = lone or routing_table(book)

    def shop(self) -> Shop | None:
        book, places = self.book, self.places
        if self.routings is None:
            if not book.lacks_columns:
                cause = "has no sheet Routings, with the columns Job, Step, Machine and Time."
                book.fault(book.source, cause)
            return None
        if not self.routings.rows:
            book.fault(self.routings.sheet.place, "has no rows under its header.")
            return None
        settings = self._settings(self.routings)
        routing_checks.ask_about_times(self.routings)
        shifts = read_shifts(self.shifts, places)
        known = KnownIds()
        known["shift"] = self._ids("shift", [shift.id for shift in shifts], "Shifts")
        rows = listed(self.machines, "Machine")
        machines, counts = self._machines(self.routings, list(rows))
        known["machine"] = machines
        people = self._people(known)
        workers = self._ids("worker", list(people), "Skills") if people else Ids("worker")
        known["worker"] = workers
        tools = self._tools(known)
        jobs = read_jobs(self.routings, self.orders, known, places)
        if not people:
            people = self._people_in_routings(jobs)
        machines.home, workers.home = (
            machines.home or "on sheet Routings",
            workers.home or "on sheet Skills",
        )
        listed_machines = [
            self._machine(i, id_, rows[id_], known)
            if rows
            else Machine(id_, count=counts.get(id_, 1))
            for i, id_ in enumerate(rows or sorted(machines.all, key=natural))
        ]
        singles = (s.id for m in listed_machines if m.count <= MAX_MACHINES for s in m.singles)
        down = Ids("machine", [*machines.all, *singles], machines.home)
        fleet = Shop((), (), agvs=min(MAX_AGVS, settings.get(("agvs",), 0))).agv_ids
        absences = read_absences(self.absences, down, workers, Ids("AGV", fleet, "in the fleet"))
        layout = read_layout(book, self.floor, _under(settings, "layout"), machines, places)
        return Shop(
            layout=layout,
            battery=read_battery(book, self.chargers, _under(settings, "battery"), layout, places),
            agv_unavailable=self._agvs_away(absences),
            machines=tuple(self._away(i, m, absences) for i, m in enumerate(listed_machines)),
            tools=tools,
            workers=self._workers(people, absences),
            jobs=jobs,
            setups=read_setups(self.setups, machines, known["family"], places),
            rules=Rules(**_under(settings, "rules")),
            disturbances=Disturbances(**_under(settings, "disturbances")),
            shifts=shifts,
            holidays=read_holidays(self.holidays, places),
            **_under(settings | {("time_unit",): book.unit}),
        )

    def _ids(self, kind: str, ids: list[str], sheet: str) -> Ids:
        """Where a sheet could not be read at all, nothing is faulted for missing from it."""
        return Ids(kind, ids, None if self.book.lacks_columns and not ids else f"on sheet {sheet}")

    def _people(self, known: KnownIds) -> dict[str, Person]:
        machines = known["machine"]
        before = len(machines.all)
        people = read_crew(self.book, self.crew, known)
        if idle := list(machines.all)[before:]:
            self.book.note(self.crew[-1][0].place, f"no step uses the machines {some(idle)}.")
        return people

    def _settings(self, routings: Table) -> dict[Location, Any]:
        book, mapping = self.book, self.mapping
        own = routing_checks.unit_of(routings, lone=len(book.sheets) == 1)
        book.unit, book.start = mapping.time_unit or own, mapping.start
        settings = read_settings(self.settings, self.places, mapping)
        if own not in (None, "min") and not mapping.time_unit and ("time_unit",) not in settings:
            routing_checks.note_bare_times(routings)
        return settings

    def _machines(self, routings: Table, ids: list[str]) -> tuple[Ids, dict[str, int]]:
        """Those on sheet Machines, or else those in use, with the counts that Routings gives."""
        if not ids:
            machines = routing_checks.machines_in_use(routings)
            return machines, routing_checks.machine_counts(routings, machines)
        machines = self._ids("machine", ids, "Machines")
        for x, name in routings.header.matrix.items():
            routings.head.known(x, name, machines)
        if routings.values("Machine count"):
            routings.head.fault("Machine count", "belongs on sheet Machines, as Count.")
        return machines, {}

    def _people_in_routings(self, jobs: tuple[Job, ...]) -> dict[str, Person]:
        """Without a sheet Skills, a worker can run the machines that Routings pairs them with."""
        assert self.routings is not None
        options = (option for job in jobs for step in job.operations for option in step.options)
        pairs = {(option.worker, option.machine) for option in options if option.worker}
        people: dict[str, Person] = {}
        for worker, machine in sorted(pairs, key=lambda pair: [natural(id_) for id_ in pair]):
            people.setdefault(worker, Person(self.routings.head)).machines[machine] = None
        return people

    def _values(self, at: Location, row: Row, owner: type, known: KnownIds) -> dict[str, Any]:
        self.places.row(at, row)
        values = {}
        for field in fields_in(row.table, owner):
            self.places.row((*at, field.name), row, field.title)
            if (value := read_cell(field.kind, row, field.title, known)) is not None:
                values[field.name] = value
        return values

    def _tools(self, known: KnownIds) -> tuple[Tool, ...]:
        rows = listed(self.tools, "Tool")
        known["tool"] = Ids("tool", rows)
        return tuple(
            Tool(id_, **self._values(("tools", i), row, Tool, known))
            for i, (id_, row) in enumerate(rows.items())
        )

    def _machine(self, i: int, id_: str, row: Row, known: KnownIds) -> Machine:
        machine = Machine(id_, **self._values(("machines", i), row, Machine, known))
        if machine.count > 1 and word(row.table.title(row.table.index["Count"])) == "capacity":
            remark = f"is read as the number of identical machines: {machine.count} of {id_}."
            row.note("Count", "capacity", remark)
        return machine

    def _away(self, i: int, machine: Machine, away: Absences) -> Machine:
        at, alone = ("machines", i), list[SingleAbsence]()
        for number in range(1, machine.count + 1) if 1 < machine.count <= MAX_MACHINES else ():
            for period, row in away["machine", f"{machine.id}#{number}"]:
                self.places.row((*at, "single_unavailable", len(alone)), row)
                alone.append(SingleAbsence(number, *period))
        periods = self._periods(at, away["machine", machine.id])
        return replace(machine, unavailable=periods, single_unavailable=tuple(alone))

    def _workers(self, people: dict[str, Person], away: Absences) -> tuple[Worker, ...]:
        workers = []
        for i, (id_, person) in enumerate(people.items()):
            self.places.sheet(("workers",), person.row.table)
            person.place(("workers", i), self.places)
            periods = self._periods(("workers", i), away["worker", id_])
            workers.append(
                Worker(id_, tuple(person.machines), unavailable=periods, **person.values)
            )
        return tuple(workers)

    def _agvs_away(self, away: Absences) -> tuple[AgvAbsence, ...]:
        rows = [
            (row, agv, period)
            for (kind, agv), own in away.items()
            if kind == "AGV"
            for period, row in own
        ]
        rows.sort(key=lambda each: each[0].number)
        for i, (row, _, _) in enumerate(rows):
            self.places.row(("agv_unavailable", i), row)
        return tuple(AgvAbsence(agv, *period) for _, agv, period in rows)

    def _periods(self, at: Location, periods: list[tuple[Period, Row]]) -> tuple[Period, ...]:
        for k, (_, row) in enumerate(periods):
            self.places.row((*at, "unavailable", k), row)
        return tuple(period for period, _ in periods)


def _under(settings: dict[Location, Any], *part: str) -> dict[str, Any]:
    return {str(at[-1]): value for at, value in settings.items() if at[:-1] == part}
