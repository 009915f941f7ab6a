"""Uses every public name, command and address, and lists what it meets.

Each survey writes into the current folder.
"""

import json
import os
import shlex
import shutil
import sys
from pathlib import Path
from unittest import mock

import streamlit
import typer
from streamlit.testing.v1 import AppTest

import shoptwin
from shoptwin.cli.main import application
from shoptwin.dashboard import launch
from tests.support.cli import run_cli
from tests.support.plants import lif_ring
from tests.surface.facts import of_signature, of_value

RELEASED = Path(__file__).with_name("released.txt")
FIXTURES = Path(__file__).parents[1] / "fixtures"
SEARCH = "--iterations 2 --threads 1"
STUDY = f"{SEARCH} --seeds 2 --folder runs"
# Has batteries, routes, handovers, weights and promises; its replan has pins.
VALVES = "every-key-1"
ALGORITHMS = ["modgwo-paper", "modgwo-ri", "nsga2"]
# Between them these show the keys that only some shops, schedules or faults have.
CALLS = (
    f"demo toy {SEARCH}",
    f"demo tracks.json {SEARCH}",
    f"solve tracks.json {SEARCH} --out solved.json",
    f"solve tracks.json {SEARCH} --objective tardiness --time-limit 600",
    "solve missing.json",
    f"solve {VALVES}/shop.json {SEARCH} --seed 1 --confidence 90%",
    "check shop-1.json",
    "check seeder-plant",
    "check plan-1.json",
    f"check {VALVES}/plan.json",
    f"check {VALVES}/workbook.xlsx",
    f"check {VALVES}/export --mapping {VALVES}/mapping.json --save-mapping saved.json",
    "check queues.csv --time-unit h",
    "check plan-1.json --max-continuous-work 13",
    "check deadlock.json --shop shop-1.json",
    "replay plan-1.json",
    f"replay {VALVES}/plan.json",
    "replay plan-1.json --layout layout-1.json",
    "replay schedule-1.json --shop tracks.json",
    "replay deadlock.json --shop shop-1.json",
    "report plan-1.json",
    "template template.xlsx",
    "convert toy converted.xlsx",
    "layout ring.json",
    "layout ring.json --shop shop-1.json",
    "export plan-1.json",
    "replan plan-1.json filled.json --at 20 --prefill",
    f"replan plan-1.json down.json --at 5 {SEARCH} --out replanned.json",
    f"replan tables-1/plan.json tables-1/actuals.csv --at {{at}} {SEARCH}",
    f"replan {VALVES}/plan.json {VALVES}/actuals.json --at 45 --freeze 10 {SEARCH}",
    f"quote plan-1.json --like J1 {SEARCH}",
    f"quote plan-1.json --like J2 --pieces 2 {SEARCH} --rush --out rushed.json",
    "why plan-1.json",
    f"why {VALVES}/plan.json --job J2",
    "why tables-1/plan.json",
    "why schedule-1.json --shop tracks.json --traffic",
    "risk plan-1.json --runs 5",
    "risk plan-1.json --runs 20 --max-continuous-work 17 --processing-variation 80% --overtime 10",
    "risk schedule-1.json --shop tracks.json --runs 5",
    "simulate tracks.json --out by-rules.json",
    f"simulate {VALVES}/replanned.json --rule spt --wip 2",
    f"simulate {VALVES}/shop.json --runs 2 --threads 1 --folder runs",
    "simulate tracks.json --days 2 --orders-per-day 5 --runs 2 --threads 1 --folder runs",
    f"fleet tracks.json --agvs 1-2 --target 500 {STUDY}",
    f"fleet {VALVES}/shop.json --agvs 2 --confidence 90% {SEARCH} --seeds 1 --folder runs",
    f"whatif tracks.json 'agvs 1' 'lose-machine M1' {STUDY}",
    f"whatif {VALVES}/shop.json 'handover no' {SEARCH} --seeds 1 --folder runs",
    "extend plain.fjs",
    f"experiment toy --algorithm {','.join(ALGORITHMS)} {STUDY}",
)


def names():
    yield from of_value("shoptwin", ".__version__", shoptwin.__version__)
    for name in shoptwin.__all__:
        public = getattr(shoptwin, name)
        yield "shoptwin", f".{name}"
        if isinstance(public, type):
            yield from ((name, f"a kind of {base.__name__}") for base in public.__mro__[1:-1])
        if not isinstance(public, type) or "__init__" in vars(public):
            yield from of_signature(name, public)


def objects():
    public = (shoptwin.Shop, shoptwin.Plan, shoptwin.Schedule)
    for label, value in _results():
        yield from of_value(label, "", value, public)


def flags():
    root = typer.main.get_command(application())
    for name, command in {"": root, **root.commands}.items():
        label = f"shoptwin {name}".strip()
        arguments = [each for each in command.params if each.param_type_name == "argument"]
        named = {
            each: f"argument {arguments.index(each) + 1}" if each in arguments else each.opts[0]
            for each in command.params
        }
        yield label, f"requires ({', '.join(named[e] for e in command.params if e.required)})"
        for each, word in named.items():
            others = [] if each in arguments else [*each.opts[1:], *each.secondary_opts]
            yield from ((label, f"{word} or {other}") for other in others)
            values = "" if getattr(each, "is_flag", False) else " X"
            if each.multiple or each.nargs != 1:
                values = " X..."
            yield label, word + values + ("" if each.default is None else f" ({each.default})")


def json_keys():
    at = _write_inputs()
    for call in CALLS:
        command, *rest = shlex.split(call.format(at=at))
        outcome = run_cli(command, *rest, "--json")
        yield f"exit code {outcome.code}", call
        yield from of_value(command, "", outcome.json)


def addresses():
    """A key counts if the page keeps its value, as it writes the address anew from what it read."""
    shop = shoptwin.load(FIXTURES / "shop-1.json")
    schedule = shoptwin.load_schedule(FIXTURES / "schedule-1.json", shop)
    shoptwin.save(shop, "shop.json")
    for name in ("a.json", "b.json"):
        shoptwin.save(shoptwin.Plan(shop, (schedule, schedule)), name)
    queue = launch.activity_queue()
    waiting = queue.submit("Waiting", _until_stopped)
    given = {"schedule": "2", "limit": "90.0", "shop": "shop.json", "jobs": waiting.id}
    streamlit.config.set_option("server.address", "127.0.0.1")
    try:
        kept = [_visit(given | {"plan": name}) for name in ("a.json", "b.json")]
    finally:
        streamlit.config.set_option("server.address", None)
        queue.close()
    return kept[0] & kept[1]


SURVEYS = (names, objects, flags, json_keys, addresses)


def _visit(query):
    with (
        mock.patch.dict(os.environ, {"SHOPTWIN_WORKSPACE": os.getcwd(), "SHOPTWIN_PASSWORD": ""}),
        mock.patch.object(streamlit, "navigation", wraps=streamlit.navigation) as navigation,
    ):
        app, main = (
            AppTest.from_file(str(launch.SCRIPT), default_timeout=600),
            sys.modules["__main__"],
        )
        app.query_params.update(query)
        app.run()
        # AppTest leaves its script as the main module.
        sys.modules["__main__"] = main
    pages = {
        ("pages", f"/{page.url_path} shows {page.title}") for page in navigation.call_args.args[0]
    }
    kept = (key for key, value in query.items() if app.query_params.get(key) in (value, [value]))
    return pages | {("keys", key) for key in kept}


def _until_stopped(controls):
    controls.stop.wait()
    return ""


def _write_inputs():
    """Gives the time of the stored actuals."""
    shutil.copytree(FIXTURES, ".", dirs_exist_ok=True)
    shoptwin.save(shoptwin.load("shop-1.json", layout="layout-1.json"), "tracks.json")
    Path("ring.json").write_text(lif_ring("LU", "M1", "M2"))
    Path("queues.csv").write_text("AUFNR,VORNR,ARBPL,VGW02,Queue\nA,10,Saw,2,4\n")
    down = {"event": "down", "machine": "M1", "start": 5, "end": 30}
    Path("down.json").write_text(json.dumps({"format": "shoptwin-actuals/1", "events": [down]}))
    backwards = json.loads(Path("schedule-1.json").read_text())
    for row in backwards["operations"]:
        later = 100 if row["op"] == 1 else 0
        row.update(worker="W1", start=row["start"] + later, end=row["end"] + later)
    Path("deadlock.json").write_text(json.dumps(backwards))
    return shoptwin.load("tables-1/replanned.json").progress.at


def _results():
    at = _write_inputs()
    search = {"iterations": 2, "threads": 1}
    study = search | {"seeds": 2, "folder": "runs"}
    plan, tracks = shoptwin.load_plan("plan-1.json"), shoptwin.load("tracks.json")
    deadlock = shoptwin.load_schedule("deadlock.json", plan.shop)
    yield "load()", tracks
    yield "load()", shoptwin.load("tables-1/replanned.json")
    yield "load_plan()", plan
    yield "load_schedule()", deadlock
    yield "solve()", shoptwin.solve(tracks, **search)
    yield "check()", shoptwin.check(plan.shop, deadlock)
    yield "replay()", shoptwin.replay(plan.shop, deadlock)
    for shop in (plan.shop, tracks):
        run = shoptwin.replay(shop, plan.recommended)
        yield "replay()", run
        yield "explain()", shoptwin.explain(shop, run)
        yield "risk()", shoptwin.risk(shop, plan.recommended, runs=5)
    yield "simulate()", shoptwin.simulate(tracks)
    yield "simulate()", shoptwin.simulate(tracks, days=2, orders_per_day=5, runs=2, folder="runs")
    yield "fleet()", shoptwin.fleet(tracks, [1, 2], target=500, **study)
    yield "whatif()", shoptwin.whatif(tracks, ["agvs 1", "lose-machine M1"], **study)
    yield "replan()", shoptwin.replan(plan, "down.json", at=5, **search)
    yield "quote()", shoptwin.quote(plan, "J2", **search)
    in_tables = shoptwin.load_plan("tables-1/plan.json")
    yield "replan()", shoptwin.replan(in_tables, "tables-1/actuals.csv", at=at, **search)
    yield "experiment()", shoptwin.experiment("toy", algorithms=ALGORITHMS, **study)
    yield from _given_to_an_own_algorithm(study)
    yield from _results_for_valves(search)
    try:
        shoptwin.load("missing.json")
    except shoptwin.InputError as error:
        yield "InputError", error


def _results_for_valves(search):
    plan = shoptwin.load_plan(f"{VALVES}/plan.json")
    shop, study = plan.shop, search | {"seeds": 1, "folder": "runs"}
    yield "load_plan()", plan
    yield "load_plan()", shoptwin.load_plan(f"{VALVES}/replanned.json")
    yield "load_schedule()", shoptwin.load_schedule(f"{VALVES}/schedule.json", shop)
    yield "replay()", shoptwin.replay(shop, plan.recommended)
    yield "replan()", shoptwin.replan(plan, f"{VALVES}/actuals.json", at=45, **search)
    yield "fleet()", shoptwin.fleet(shop, [2], confidence=0.9, **study)
    yield "risk()", shoptwin.risk(shop, plan.recommended, runs=5)


def _given_to_an_own_algorithm(study):
    given = {}

    def own(shop, request):
        given.update({"an algorithm's shop": shop, "an algorithm's request": request})
        return shoptwin.solve(shop, iterations=1, threads=1)

    shoptwin.experiment("toy", algorithms=[own], **study | {"seeds": 1, "time_limit": 600})
    return given.items()
