"""The sheets of a shop, their columns, and the other names that people give them."""

from dataclasses import replace

from shoptwin.formats.tables.reading import languages
from shoptwin.formats.tables.reading.spec import Column, Spec
from shoptwin.formats.tables.shops.cells import column_of
from shoptwin.shop.fields import Declared, plain
from shoptwin.shop.model import Job, Machine, Operation, Option, Tool, Worker

JOB_WORDS = "order, work order, production order, wo, mo, manufacturing order, shop order"
STEP_WORDS = (
    "op, seq, sequence, operation no, operation nr, operation number, operation id, operation seq, "
    "operation sequence, routing step, op seq, step sequence, sequence number, operation, "
    "operation activity, activity, oper, task, stage, process"
)
MACHINE_WORDS = (
    "work center, work centre, workstation, resource, equipment, station, eligible machine, "
    "alternative machine, wc, machine name, work center name, work centre name, "
    "workstation name, resource name, machine group, resource group, work ctr"
)
WORKER_WORDS = "operator, employee, person, staff"
_PRODUCT_WORDS = f"product, part, item, article, sku, {languages.PRODUCT}"
_TIME_WORDS = "duration, minutes, hours, seconds, min"
_FROM_TO = (
    Column("From", "origin, start, source, from station, from node", required=True),
    Column("To", "destination, end, target, to station, to node", required=True),
)


def _columns(declared: tuple[Declared, ...], *usual: Column | str) -> tuple[Column, ...]:
    """The usual columns, where a title stands for a field's; then the other fields, as rare."""
    derived = {field.title: column_of(field) for field in declared}
    first = [derived.pop(each) if isinstance(each, str) else each for each in usual]
    titles = {column.title for column in first}
    return (*first, *(replace(c, rare=True) for c in derived.values() if c.title not in titles))


# A job's own values. They can stand on sheet Routings too, where its name is "Job name".
_ORDER_FIELDS = tuple(field for field in plain(Job) if field.name != "name")
ORDER_COLUMNS = _columns(_ORDER_FIELDS, "Quantity", "Transfer lot", "Release", "Due", "Family")
_PRIORITY = Column("Priority", "prio, urgency, order priority, job priority, importance", rare=True)
_PIECE_TIME = next(field for field in plain(Option) if field.name == "time")

ROUTINGS = Spec(
    "Routings",
    (
        *_columns(
            plain(Operation) + plain(Option),
            Column(
                "Job",
                f"{JOB_WORDS}, {languages.COLUMNS['Job']}, {_PRODUCT_WORDS}, routing, route, "
                "job name, part name, product name, item name",
                required=True,
                help="An order, or a product that sheet Orders names. Blank: as in the row above.",
            ),
            Column(
                "Step",
                STEP_WORDS,
                required=True,
                unless="Machine",
                help="Your own numbers, like 10, 20, 30. Repeat a step to give it another machine.",
            ),
            "Step name",
            Column(
                "Machine",
                MACHINE_WORDS,
                required=True,
                help="The machine, or a choice of machines like M5/M6.",
            ),
            replace(column_of(_PIECE_TIME), unless="Fixed time", piece_time=True),
            Column("Worker", WORKER_WORDS, help="Only for a time that holds for this one worker."),
            "Pausable",
        ),
        Column("Job name", f"order name, product name, part name, item name, {_PRODUCT_WORDS}"),
        *ORDER_COLUMNS,
        _PRIORITY,
        Column(
            "Basis",
            "base quantity, base qty, time basis, time base, basis quantity, basis qty, per, "
            "per qty, per quantity, time per, time type, run basis, run time basis, "
            "reference quantity, process quantity",
            numeric=True,
            rare=True,
        ),
        Column("Per lot", "per batch", rare=True),
        Column("Machine count", numeric=True, rare=True),
    ),
    "operations, routes, steps, process plan",
    "The steps of each job, with the machines that can do them. The only sheet that is required.",
)
ORDERS = Spec(
    "Orders",
    _columns(
        tuple(field for field in plain(Job) if field not in _ORDER_FIELDS),
        Column("Job", f"{JOB_WORDS}, id", required=True, help="The order's id."),
        "Name",
        Column(
            "Product",
            f"routing, {_PRODUCT_WORDS}",
            help="Whose steps on sheet Routings it follows. Blank: those under its own id.",
        ),
        *ORDER_COLUMNS,
        _PRIORITY,
    ),
    "jobs, work orders, demand",
    "What to make, how many and by when. Without it, each job is one piece with no due date.",
)
MACHINES = Spec(
    "Machines",
    _columns(
        plain(Machine),
        Column("Machine", f"id, {MACHINE_WORDS}", required=True, help="The machine's id."),
        *("Name", "Buffer", "Shifts", "MTBF", "Repair"),
    ),
    "work centers, work centres, equipment, resources",
    "Every machine. Without it, the machines are those that Routings names.",
)
SKILLS = Spec(
    "Skills",
    _columns(
        plain(Worker),
        Column("Worker", f"{WORKER_WORDS}, id, name", required=True, help="The worker's id."),
        "Name",
        Column(
            "Machines",
            "machine, skills, skill, can run, can operate, qualified for, qualifications, "
            f"the set of machines operated by workers, {MACHINE_WORDS}",
            help="A list like M1, M2. Or give each machine a column of its own, and tick with x.",
        ),
        "Shifts",
    ),
    "skill matrix, qualifications",
    "Who can run which machine. Without it, the machines run without workers.",
)
WORKERS = Spec("Workers", SKILLS.columns, "operators, employees, staff, people")
TRAVEL = Spec(
    "Travel",
    (*_FROM_TO, Column("Time", f"travel time, {_TIME_WORDS}", required=True, numeric=True)),
    "travel times, travel matrix, transport, transport times, layout",
    "AGV driving times, from the row's station to the column's. Without it, there are no AGVs.",
)
SHIFTS = Spec(
    "Shifts",
    (
        Column(
            "Shift",
            "name, shift name, id",
            required=True,
            help="Its name. Rows with the same name add up.",
        ),
        Column(
            "Days",
            "day, weekdays, working days",
            required=True,
            help="The days it starts on: Mon-Fri, or Mon, Wed, Sat. Or a date, for extra hours.",
        ),
        Column("Start", "from, start time, begin", required=True, help="A clock time like 06:00."),
        Column(
            "End",
            "to, end time, until, finish",
            required=True,
            help="Up to 24:00. An end that is not after the start is on the next day.",
        ),
        Column("Breaks", "break, pauses", help="Like 09:00-09:15, 12:00-12:30."),
        Column(
            "Week",
            "rotation week, week of cycle",
            help='For rotating shifts: 1, 2 and so on, or "1 of 2". Blank: every week.',
            rare=True,
        ),
    ),
    "working hours, calendar",
    "Working hours, for Machines and Skills to name. They need a Start on Settings.",
)
SETUPS = Spec(
    "Set-ups",
    (
        Column("Machine", MACHINE_WORDS, help="The machine, a list like M1/M2, or (any)."),
        Column(
            "From",
            "from family, previous, previous family",
            help="The family before, or (any) for every other family and an unused machine.",
        ),
        Column(
            "To",
            "to family, next, next family, family",
            required=True,
            help="The next family, or (any).",
        ),
        Column(
            "Time",
            f"setup time, setup, changeover time, {_TIME_WORDS}",
            required=True,
            numeric=True,
            help="The set-up holds the machine and the worker for this long.",
        ),
    ),
    "setup times, setup matrix, changeovers",
    "The time to change a machine from one family of orders to another.",
)
SETTINGS = Spec(
    "Settings",
    (
        Column("Setting", "key, parameter, name, option, rule", required=True),
        Column("Value", required=True, numeric=True),
        Column("Meaning", "description, note, comment, help"),
    ),
    "parameters, options, rules, config",
    "The time unit, the start date, the fleet and the rules on rest. A blank keeps the default.",
)
UNAVAILABLE = Spec(
    "Unavailable",
    (
        Column("Machine", MACHINE_WORDS, help="What is down: M1, or Press#2 of a group. Or blank."),
        Column("Worker", WORKER_WORDS, help="The worker who is away; or leave it blank."),
        Column("AGV", "vehicle", help="The AGV that is out of service, like A2.", rare=True),
        Column("From", "start, begin", required=True, numeric=True, help="A date and clock time."),
        Column(
            "To",
            "end, until",
            required=True,
            numeric=True,
            help="A date without a clock time means the end of that day.",
        ),
    ),
    "absences, downtime, unavailability",
    "One-off periods in which a machine or an AGV is down, or a worker is away.",
)
HOLIDAYS = Spec(
    "Holidays",
    (Column("Date", "holiday, day", required=True, numeric=True, help="Like 2026-12-25."),),
    "public holidays",
    "Days on which no shift starts.",
)
TOOLS = Spec(
    "Tools",
    _columns(plain(Tool), Column("Tool", "id, fixture, mould, mold", required=True), "Count"),
    "fixtures, moulds, molds",
    "How many there are of a tool that Routings names. Without it, there is one of each.",
)
CHARGERS = Spec(
    "Chargers",
    (
        Column("Station", "machine, id", required=True, help="A machine, or the depot."),
        Column(
            "Places", "count, number", numeric=True, help="How many can charge at once. Blank: 1."
        ),
    ),
    "charging stations",
    "Where AGVs charge. Battery range and Charge time are on Settings.",
)
_X_Y = (Column("X", numeric=True), Column("Y", numeric=True))
STATIONS = Spec(
    "Stations",
    (
        Column("Station", "machine, id", required=True, help="A machine, or the depot."),
        Column("Node", help="The node of the tracks that it stands on."),
        *_X_Y,
    ),
    help="Where each station is: a Node of the tracks, or X and Y for drawing a Travel matrix.",
)
NODES = Spec(
    "Nodes",
    (Column("Node", "id, point", required=True), *_X_Y),
    help="With Lanes and Stations, a track network in place of Travel: its points.",
)
LANES = Spec(
    "Lanes",
    (
        *_FROM_TO,
        Column("Length", "distance", numeric=True, help="Blank: the straight line."),
        Column("Speed", required=True, numeric=True, help="Length per time unit of the shop."),
        Column("Two-way", "bidirectional, both ways", help="yes or no. Blank: one-way."),
    ),
    "tracks, edges",
    "The lanes between the nodes.",
)

MAIN = (ROUTINGS, ORDERS, MACHINES, SKILLS, TRAVEL, SHIFTS, SETUPS, SETTINGS)
EXTRA = (UNAVAILABLE, HOLIDAYS, TOOLS, CHARGERS, STATIONS, NODES, LANES)
ANY = "(any)"
