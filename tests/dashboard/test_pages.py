"""The pages, through Streamlit's AppTest."""

import html
import json
import logging
import re
import sys
from dataclasses import replace

import pytest
from streamlit import config
from streamlit.testing.v1 import AppTest
from streamlit.util import calc_hash

from shoptwin.dashboard.app.common.session import Replanned
from shoptwin.dashboard.app.shell import PAGES
from shoptwin.dashboard.launch import SCRIPT, activity_queue
from shoptwin.formats.by_extension import read_plan, read_shop, write_plan, write_shop
from shoptwin.formats.tables import write_template
from shoptwin.service.library import fingerprint
from shoptwin.shop.schedule import Assignment, Schedule
from tests.dashboard.plans import odd_plan, plan_of, random_plan, rest_plan
from tests.report.plans import charging_plan, two_days_plan
from tests.service.actions import wait_until
from tests.support.shops import FEATURES, MONDAY, job, random_shop, shop_of
from tests.twin.schedules import cut, on_random_tracks


class Visitor:
    def __init__(self, **address):
        self.app = AppTest.from_file(str(SCRIPT), default_timeout=600)
        self.app.query_params.update(address)
        self.tab = {}
        self.run()

    def open(self, page, tab=None):
        # AppTest can only switch to pages that are files.
        self.app._page_hash = calc_hash(page.lower().replace(" ", "-"))
        self.tab = {page.lower(): tab} if tab else {}
        return self.run()

    def run(self):
        for key, tab in self.tab.items():
            self.app.session_state[key] = tab
        self.app.run()
        assert not self.app.exception
        return self.text

    @property
    def text(self):
        blocks = (block.proto.body for block in self.app.get("html"))
        text = " ".join(block for block in blocks if not block.startswith("<style"))
        return " ".join(html.unescape(re.sub("<[^>]*>", " ", text)).split())

    def widget(self, kind, label):
        (found,) = (each for each in getattr(self.app, kind) if each.label.startswith(label))
        return found

    def set(self, kind, label, value):
        self.widget(kind, label).set_value(value)
        return self.run()

    def press(self, label):
        """Also waits for the work that the button starts."""
        self.widget("button", label).click()
        self.run()
        wait_until(lambda: not activity_queue().active())
        return self.run() if self.app.session_state["choice"].activities else self.text

    def board(self):
        """What the Schedule page sends to the browser."""
        (board,) = self.app.get("bidi_component")
        return json.loads(board.proto.bytes)


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch, caplog):
    """An empty workspace on a local server. No page may fail inside."""
    monkeypatch.setenv("SHOPTWIN_WORKSPACE", str(tmp_path))
    monkeypatch.delenv("SHOPTWIN_PASSWORD", raising=False)
    # AppTest leaves its script as the main module.
    monkeypatch.setitem(sys.modules, "__main__", sys.modules["__main__"])
    config.set_option("server.address", "127.0.0.1")
    yield tmp_path
    config.set_option("server.address", None)
    assert not [r.exc_text for r in caplog.get_records("call") if r.levelno >= logging.ERROR]


def visit(folder, plan, /, **address):
    write_plan(plan, folder / "plan.json")
    return Visitor(**address)


def replanned_on_tracks():
    shop = on_random_tracks(random_shop(3, "layout", "workers", "due_dates", jobs=4), 3)
    schedule = random_plan(shop).schedules[0]
    return plan_of(*cut(shop, schedule, schedule.makespan // 2))


def deadlocked():
    shop = shop_of(job("J1", {"M1": 1}, {"M1": 1}, due=1), workers=1)
    rows = (Assignment("J1", op, "M1", t, t + 1, "W1") for op, t in ((2, 0), (1, 1)))
    return plan_of(shop, Schedule(tuple(rows)))


PLANS = {
    "a front": rest_plan,
    "machines only": lambda: random_plan(random_shop(1)),
    "every feature": lambda: random_plan(random_shop(2, *FEATURES)),
    "no time at all": lambda: random_plan(shop_of(job("J1", {"M1": 0}), workers=1, travel=0)),
    "odd names": odd_plan,
    "replanned on tracks": replanned_on_tracks,
    "a deadlock": deadlocked,
    "batteries": charging_plan,
}
TABS = {
    "What if": ("Other changes", "Two plans side by side"),
    "Data": ("Edit the tables", "Check an outside schedule", "Enter actuals and replan"),
}


@pytest.mark.parametrize("kind", PLANS)
def test_every_page_shows_every_kind_of_plan(folder, kind):
    visitor = visit(folder, PLANS[kind]())
    places = [(page, tab) for page in PAGES for tab in (None, *TABS.get(page, ()))]
    texts = [visitor.open(*place) for place in places]
    assert not [text for text in texts if "cannot be shown" in text or "None" in text]
    assert len(set(texts)) >= len(PAGES)


def test_an_example_is_one_click_from_a_result(folder):
    visitor = Visitor()
    assert "Welcome to shoptwin" in visitor.open("Schedule")
    visitor.open("Overview")
    assert "Runs as planned" in visitor.press("Plan toy")
    assert read_plan(folder / "plans" / "toy.json").shop == read_shop("toy")


def test_a_work_limit_picks_the_schedule_that_every_page_follows(folder):
    visitor = visit(folder, rest_plan())
    assert "Done Monday 11 May 08:15" in visitor.text
    assert "Done Monday 11 May 08:00" in visitor.set("number_input", "Or set a limit", 120)
    assert "Everyone keeps to the limit of 2 h" in visitor.open("People")
    assert "Schedule 1 of 2" in visitor.open("Review")
    visitor.open("Overview")
    assert "The gentlest has 1 h." in visitor.set("number_input", "Or set a limit", 59)
    assert "1 of 1 go over the limit of 59 min" in visitor.open("People")


def test_late_orders_come_first_on_the_overview_with_their_reasons(folder):
    text = visit(folder, two_days_plan()).text
    reason = "J2 Fri 15 May 16:00 66 h It waits 5 h for machine M1 before step 1, behind J1."
    assert text.index(reason) < text.index("What sets the finish time")


def test_one_order_among_hundreds_can_be_found(folder):
    shop = shop_of(*(job(f"J{n}", {"M1": 1}) for n in range(300)))
    visitor = visit(folder, random_plan(shop))
    assert "J249 " in visitor.text and "J299 " not in visitor.text
    assert "J299 " in visitor.set("selectbox", "Rows of Orders", 250)
    assert "Finish J17 1 " in visitor.set("text_input", "Find in Orders", "j17")
    assert 'No order here has "<x>"' in visitor.set("text_input", "Find in Orders", "<x>")


def test_the_load_page_opens_on_what_is_short(folder):
    visitor = visit(folder, two_days_plan())
    assert "M1 2 h by Fri 15 May 16:00 10 h 10 h 100% 125% 100%" in visitor.open("Load")
    visitor.set("segmented_control", "Rows", "Workers")
    text = visitor.set("segmented_control", "Load", "As planned")
    assert "W1 2 h by Fri 15 May 16:00 10 h 10 h 100% 100% 100%" in text


def test_the_people_page_folds_the_weekend_and_marks_who_goes_over_the_limit(folder):
    visitor = visit(folder, two_days_plan(), plan="plan.json", limit="400")
    visitor.open("People")
    (chart,) = visitor.app.get("plotly_chart")
    bars = {bar["name"]: bar["x"] for bar in json.loads(chart.proto.spec)["data"]}
    assert (bars["Over the limit"], bars["Work without a rest"]) == ([480], [pytest.approx(120)])
    assert bars["Closed hours"][0] < 10


def test_two_people_keep_their_own_choices(folder):
    first, second = visit(folder, rest_plan()), Visitor()
    assert "Schedule 1 of 2" in first.set("selectbox", "Schedule", 0)
    assert "Schedule 2 of 2" in second.run()


@pytest.mark.parametrize(
    "address", [{"plan": "../other.json"}, {"schedule": "99"}, {"limit": "nan", "jobs": "gone"}]
)
def test_a_stale_address_falls_back_to_the_recommended_schedule(folder, address):
    assert "Schedule 2 of 2 (recommended" in visit(folder, rest_plan(), **address).text


def test_a_damaged_plan_is_named_and_others_still_open(folder):
    write_plan(rest_plan(), folder / "good.json")
    (folder / "cut.json").write_text((folder / "good.json").read_text()[:200])
    visitor = Visitor(plan="cut.json")
    assert "cannot be opened" in visitor.text and "cut.json" in visitor.text
    assert str(folder) not in visitor.text
    assert "Runs as planned" in visitor.set("selectbox", "Plan", "good.json")


def test_the_chain_of_the_order_selected_on_the_board_says_why_it_is_late(folder):
    visitor = visit(folder, rest_plan())
    visitor.open("Schedule")
    assert "The critical chain" in visitor.set("toggle", "Critical chain", True)
    key = visitor.board()["key"]
    visitor.app.session_state["board"] = {"request": {"order": "J2", "has": key}}
    assert "Why J2 is late" in visitor.run()
    assert (visitor.board()["drawing"], visitor.board()["status"]["chain"]) == (None, [0, 1])
    assert "No operation ends later" in visitor.set("toggle", "Planned against replayed", True)
    assert visitor.board()["drawing"]["looks"][-1]["label"] == "As planned"


def test_two_schedules_side_by_side_say_what_differs(folder):
    text = visit(folder, rest_plan()).open("What if", "Two plans side by side")
    assert "B is done 15 min sooner than A; its longest work without a rest is 1 h longer." in text
    assert "1 of 2 steps moved. Step What changed Before After J2 step 1 Earlier" in text


def test_a_what_if_is_run_saved_and_opened_as_a_plan(folder):
    visitor = visit(folder, random_plan(shop_of(job("J1", {"M1": 5}), job("J2", {"M1": 5}))))
    visitor.open("What if", "Other changes")
    assert "Another M1" in visitor.press("Add to the list")
    visitor.set("number_input", "Tries", 1)
    assert "Another M1: 5 time units sooner" in visitor.press("Run the comparison")
    visitor.press("Open as a plan")
    assert read_plan(folder / "plans" / "plan-Another-M1.json").recommended.makespan == 5


def test_a_risk_study_belongs_to_the_schedule_it_was_run_for(folder):
    visitor = visit(folder, rest_plan())
    visitor.open("Risk")
    visitor.widget("number_input", "Processing times vary").set_value(0)
    text = visitor.press("Run the risk study")
    assert "all is done by Monday 11 May 08:15; 1 of 2 orders are on time" in text
    assert "10 min late as planned" in text
    assert "When things slip, the longest stretch is up to 1 h" in visitor.open("People")
    visitor.open("Risk")
    assert "Nine times in ten" not in visitor.set("selectbox", "Schedule", 0)


def test_saving_the_tables_makes_a_new_shop_and_keeps_the_old(folder):
    write_shop(read_shop("seeder-week"), folder / "week.json")
    visitor = Visitor()
    visitor.open("Data", "Edit the tables")
    assert "ready to plan" in visitor.press("Check and save")
    assert read_shop(folder / "shops" / "week.json") == read_shop(folder / "week.json")


def test_every_sheet_of_an_upload_can_be_looked_at_and_nothing_is_kept_until_saved(
    folder, tmp_path_factory
):
    template = tmp_path_factory.mktemp("sent") / "plant.xlsx"
    write_template(template)
    visitor = Visitor()
    visitor.open("Data")
    files = [(template.name, template.read_bytes(), "application/octet-stream")]
    assert "Work in all" in visitor.set("file_uploader", "A workbook", files)
    sheets = visitor.widget("selectbox", "Sheet (").options
    texts = {name: visitor.set("selectbox", "Sheet (", name) for name in sheets}
    assert "Your column" in texts["Orders"] and "no columns to choose" in texts["Settings"]
    visitor.set("selectbox", "Sheet (", "Set-ups")
    assert "Not read: 1 sheet." in visitor.set("selectbox", "The sheet is read as", "Ignore")
    assert "Or try an example" in visitor.press("Discard")
    assert not list(folder.iterdir())


def test_an_outside_schedule_is_replayed_and_its_faults_are_named(folder):
    visitor = visit(folder, random_plan(shop_of(job("J1", {"M1": 5}), job("J2", {"M1": 5}))))
    visitor.open("Data", "Check an outside schedule")
    table = b"job,step,machine,start,end\nJ1,1,M1,0,5\nJ2,1,M1,2,7\n"
    text = visitor.set("file_uploader", "The schedule", [("mine.csv", table, "text/csv")])
    assert "Done at time 10." in text and "Does not run" in text
    assert read_plan(folder / "plans" / "mine.json").recommended.makespan == 7


def test_uploaded_actuals_are_checked_before_the_replan_starts(folder):
    visitor = visit(folder, rest_plan())
    visitor.open("Data", "Enter actuals and replan")
    visitor.set("datetime_input", "Replan from", MONDAY.replace(hour=7))
    table = b"event,job,step\ndone,J9,1\n"
    text = visitor.set("file_uploader", "Upload it", [("floor.csv", table, "text/csv")])
    assert "nothing has changed" in text and "floor.csv, row 2" in text
    assert not visitor.app.session_state["choice"].activities


def test_a_replan_keeps_what_is_done_and_opens_the_new_plan(folder):
    visitor = visit(folder, rest_plan())
    visitor.open("Data", "Enter actuals and replan")
    visitor.set("number_input", "Search for", 1)
    visitor.set("datetime_input", "Replan from", MONDAY.replace(hour=7, minute=5))
    visitor.set("number_input", "Freeze the next", 30)
    assert "0 of 1 step moved" in visitor.press("Replan")
    progress = read_plan(folder / "plans" / "plan-replanned.json").shop.progress
    assert (progress.at, [row.job for row in progress.operations]) == (65, ["J1"])


def test_the_full_reoptimisation_is_offered_beside_the_calm_repair(folder):
    plan = rest_plan()
    visitor = visit(folder, plan)
    visitor.app.session_state["choice"].replanned = Replanned("plan.json", plan.recommended, 0)
    text = visitor.run()
    assert "Calm repair (schedule 2) Mon 11 May 08:15 1 10 min 0 0" in text
    assert "Full re-optimisation (schedule 1) Mon 11 May 08:00 0 0 min 1 0" in text
    assert "1 of 2 steps moved" in visitor.press("Choose the full re-optimisation")


def test_dates_to_promise_are_planned_under_the_disturbances_typed(folder):
    visitor = visit(folder, rest_plan())
    visitor.open("Risk")
    visitor.widget("number_input", "Chance that a date holds").set_value(80)
    visitor.widget("number_input", "Search for").set_value(1)
    assert "Promise (80%)" in visitor.press("Plan with dates to promise")
    plan = read_plan(folder / "plans" / "plan-promised.json")
    assert plan.shop.disturbances.processing_variation == 0.1
    assert plan.run.promises.keys() == {"J1", "J2"}


def test_batteries_and_absent_agvs_can_be_changed_in_a_what_if(folder):
    visitor = visit(folder, charging_plan())
    visitor.open("What if", "Other changes")
    for change, field, value in (
        ("AGVs have another range", "Range", 30),
        ("Charging takes another time", "Charge time", 10),
        ("Chargers are added or removed", "Charging places", 3),
        ("An AGV is out of service", "Until", 7),
    ):
        visitor.set("selectbox", "Change", change)
        visitor.widget("number_input", field).set_value(value)
        visitor.press("Add to the list")
    listed = visitor.app.session_state[f"changes {fingerprint(charging_plan().shop)}"]
    reach, quick, places, down = listed.values()
    assert (reach.battery.range, quick.battery.charge_time) == (30, 10)
    assert (places.battery.chargers, down.agv_unavailable[-1].end) == ((("LU", 3),), 7)


def test_an_approval_holds_for_one_schedule_and_can_be_withdrawn(folder):
    visitor = visit(folder, rest_plan())
    visitor.open("Review")
    visitor.widget("text_input", "Your name").set_value("Planner")
    assert "Approved by Planner" in visitor.press("Approve this schedule")
    assert "Not approved yet" in visitor.set("selectbox", "Schedule", 0)
    visitor.press("Open the schedule approved last")
    assert "Not approved yet" in visitor.press("Withdraw the approval")
    assert len(list((folder / "reviews").iterdir())) == 2


def test_an_approval_does_not_pass_to_a_plan_that_replaced_its_file(folder):
    plan = rest_plan()
    visitor = visit(folder, plan)
    visitor.open("Review")
    visitor.press("Approve this schedule")
    write_plan(replace(plan, shop=replace(plan.shop, name="changed")), folder / "plan.json")
    assert "Not approved yet" in visitor.run()
    assert "No plan in the workspace holds" in visitor.press("Open the schedule approved last")
    write_plan(plan_of(plan.shop, *reversed(plan.schedules)), folder / "copy.json")
    assert "Approved on" in visitor.press("Open the schedule approved last")


def test_a_schedule_that_does_not_run_cannot_be_approved(folder):
    visitor = visit(folder, deadlocked())
    assert "never finishes" in visitor.text
    assert "cannot be approved" in visitor.open("Review")
    assert not visitor.app.button


def test_with_a_password_no_page_shows_anything_without_the_servers_sign_in(folder, monkeypatch):
    monkeypatch.setenv("SHOPTWIN_PASSWORD", "pässword")
    visitor = visit(folder, rest_plan())
    (text,) = {visitor.open(page) for page in PAGES}
    assert text.startswith("You are not signed in.") and "Done" not in text


def test_pages_refuse_an_open_address_without_a_password_however_they_were_started(folder):
    config.set_option("server.address", None)
    text = visit(folder, rest_plan()).text
    assert "needs a password" in text and "Done" not in text
