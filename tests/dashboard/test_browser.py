"""The dashboard and the report as people use them, in a real Chromium."""

import re
import zipfile
from datetime import datetime

import pytest

from benchmarks.generate import generate_shop
from shoptwin.formats.by_extension import read_plan, read_shop, write_plan, write_shop
from shoptwin.reporting.plan_page import write_report
from tests.dashboard.board_steps import (
    board_panel,
    drag_step,
    keep_changes,
    listed_pins,
    press_on_board,
    row_labels,
)
from tests.dashboard.browsing import (
    chromium,
    download,
    enter,
    expect,
    go_to,
    new_tab,
    press,
    program,
    server,
    settled,
    sign_in,
    upload,
)
from tests.dashboard.own_export import EXPORT, map_export, set_start
from tests.dashboard.plans import ODD_NAMES, odd_plan, rest_plan
from tests.dashboard.quote_steps import quote_an_order, take_the_order


@pytest.fixture(scope="module")
def browser():
    program("chromium")
    with chromium() as browser:
        yield browser


@pytest.fixture
def page(browser):
    """Fails the test if a script breaks, or the page asks another computer for anything."""
    faults = []
    page = new_tab(browser, faults)
    page.on("pageerror", lambda error: faults.append(str(error)))
    yield page
    page.context.close()
    assert faults == []


def answer(page):
    return page.locator(".tw-answer")


def click_other_end(page, recommended):
    """Click the end of the trade-off that is far from the recommended point; give its index."""
    settled(page)
    points = page.locator(".scatterlayer .trace").first.locator(".point")
    home = points.nth(recommended).bounding_box()
    ends = (points.first.bounding_box(), points.last.bounding_box())
    far = max(ends, key=lambda end: abs(end["x"] - home["x"]) + abs(end["y"] - home["y"]))
    page.mouse.move(far["x"] + far["width"] / 2, far["y"] + far["height"] / 2, steps=1)
    # Points may overlap, so the one under the pointer says which it is.
    number = re.search(r"Schedule (\d+)", page.locator(".hovertext").text_content())[1]
    page.mouse.down()
    page.mouse.up()
    return int(number) - 1


def test_from_the_template_to_an_approved_schedule_that_survives_a_restart(page, tmp_path):
    folder = tmp_path / "workspace"
    with server(folder) as address:
        page.goto(address)
        press(page, "Go to Data")
        template = download(page, "Download the template", tmp_path)
        upload(page, "plant.xlsx", template.read_bytes())
        press(page, "Save the shop")
        expect(page.get_by_text('Saved as "plant"')).to_be_visible()
        enter(page, "Search for (seconds)", 3)
        page.get_by_role("combobox", name="Goal").click()
        page.get_by_role("option", name="Finish early, with rests").click()
        press(page, "Find schedules")
        expect(answer(page)).to_contain_text("nobody works more than")

        plan = read_plan(folder / "plans" / "plant.json")
        assert len(plan.schedules) > 1
        pick = click_other_end(page, plan.run.recommended_index)
        assert pick != plan.run.recommended_index
        picked = f"Schedule {pick + 1} of {len(plan.schedules)}"
        expect(answer(page)).to_contain_text(picked)

        go_to(page, "Floor")
        floor = page.frame_locator("iframe")
        expect(floor.locator(".agv")).to_have_count(plan.shop.agvs)
        began = floor.locator("#clock").inner_text()
        floor.get_by_role("button", name="Play").click()
        expect(floor.locator(".station[data-state=processing]").first).to_be_visible()
        floor.get_by_role("button", name="Pause").click()
        expect(floor.locator("#clock")).not_to_have_text(began)
        trip = plan.schedules[pick].trips[-1]
        to_time = "(slider, time) => { slider.value = time; slider.oninput(); }"
        floor.locator("#time").evaluate(to_time, (trip.start + trip.end) / 2)
        expect(floor.locator(".agv", has_text=trip.agv)).to_have_attribute("data-state", "loaded")

        go_to(page, "What if")
        for label, value in (
            ("Most AGVs", 2),
            ("Seconds for each search", 1),
            ("Tries for each", 1),
        ):
            enter(page, label, value)
        press(page, "Run the fleet study")
        expect(page.get_by_role("cell", name="(recommended)")).to_be_visible()
        advice = answer(page).text_content()

        go_to(page, "Review")
        expect(answer(page)).to_contain_text(picked)
        enter(page, "Note", "Go ahead _today_")
        press(page, "Approve this schedule")
        expect(page.locator(".tw-notice.tw-good")).to_contain_text("Go ahead _today_")
        assert zipfile.is_zipfile(download(page, "Dispatch lists (Excel)", tmp_path))
        with zipfile.ZipFile(download(page, "Dispatch lists (CSV)", tmp_path)) as lists:
            assert "Orders.csv" in lists.namelist()
        report = download(page, "Report (HTML)", tmp_path).read_text(encoding="utf-8")
        assert "Go ahead _today_" in report and picked in report
        page.goto("about:blank")

    with server(folder) as address:
        page.goto(f"{address}/review")
        press(page, "Open the schedule approved last")
        expect(answer(page)).to_contain_text(picked)
        expect(page.locator(".tw-notice.tw-good")).to_contain_text("Go ahead _today_")
        go_to(page, "What if")
        expect(answer(page)).to_have_text(advice)


def test_from_an_unknown_export_to_a_pinned_quoted_and_approved_plan_after_a_restart(
    page, tmp_path
):
    write_plan(rest_plan(), tmp_path / "before.json")
    with server(tmp_path) as address:
        page.goto(f"{address}/data")
        upload(page, "steps.csv", b"job,step,machine,time\nJ1,1,M1,soon\nJ1,2,,4\nJ2,1,M1,-\n")
        faults = page.locator(".tw-notice.tw-bad")
        expect(faults).to_contain_text("steps.csv, row 2")
        expect(faults).to_contain_text("row 4")
        expect(faults).not_to_contain_text(str(tmp_path))
        assert [path.name for path in tmp_path.iterdir()] == ["before.json"]

        map_export(page)
        expect(faults).to_have_count(0)
        shop = read_shop(tmp_path / "shops" / "week-2.json")
        assert (shop.start, shop.jobs[0].due) == (datetime(2027, 1, 11, 6), 42)
        enter(page, "Search for (seconds)", 1)
        press(page, "Find schedules")
        expect(page).to_have_title("Overview · shoptwin")
        first = (tmp_path / "plans" / "week-2.json").read_bytes()

        go_to(page, "Schedule")
        assert "Not saved yet" in drag_step(page, "P102", "P102 step 20", lengths=1)
        press_on_board(page, "Undo")
        expect(page.get_by_role("button", name="Keep as a new plan")).to_be_hidden()
        cost = drag_step(page, "P101", "P101 step 20", lengths=1)
        assert re.match(r"No order is late; all is done \d+ h.* later; \d steps? moved", cost), cost
        expect(board_panel(page)).to_contain_text("It is pinned to")
        assert keep_changes(page) == "week-2-pinned"
        pins = listed_pins(page)

        said = quote_an_order(page, "P102", "<b>N1</b>", pieces=100)
        assert said.startswith("<b>N1</b> (100 like P102) can be done by Mon 11 Jan")
        take_the_order(page)
        go_to(page, "Review")
        press(page, "Approve this schedule")
        expect(page.locator(".tw-notice.tw-good")).to_contain_text("Approved")
        page.goto("about:blank")

    assert (tmp_path / "plans" / "week-2.json").read_bytes() == first
    taken = read_plan(tmp_path / "plans" / "week-2-pinned-with-b-N1-b.json").shop
    assert (taken.jobs[-1].id, taken.jobs[-1].quantity) == ("<b>N1</b>", 100)
    with server(tmp_path) as address:
        page.goto(f"{address}/review")
        expect(page.locator(".tw-notice.tw-good")).to_contain_text("Approved")
        go_to(page, "Schedule")
        assert listed_pins(page) == pins and pins[0].startswith("P101 step 20: Mill, ")
        press_on_board(page, "Order")
        expect(row_labels(page).filter(has_text="<b>N1</b>")).to_have_count(1)

        go_to(page, "Data")
        upload(page, "week-3.csv", EXPORT.replace(b",300,", b",100,"))
        expect(page.get_by_text('Read with your saved answers "week-2".')).to_be_visible()
        set_start(page)
        expect(answer(page)).to_contain_text("Work in all: 11.0 h.")


def test_a_search_survives_clicks_and_a_reload_and_stop_keeps_its_front(page, browser, tmp_path):
    write_shop(generate_shop(60, 6, 4, 2, 1), tmp_path / "busy.json")
    with server(tmp_path) as address:
        page.goto(f"{address}/data")
        enter(page, "Search for (seconds)", 3000)
        press(page, "Find schedules")
        front = page.locator(".st-key-news .scatterlayer .point").first
        expect(front).to_be_visible()
        page.get_by_test_id("stSidebarNavLink").filter(has_text="Overview").click()
        expect(page).to_have_url(re.compile(r"\d/(overview)?\?.*jobs="))
        page.reload()
        expect(front).to_be_visible()

        other = new_tab(browser, [])
        other.goto(address)
        expect(other.get_by_text("In another tab: Planning busy")).to_be_visible()
        expect(answer(other)).to_contain_text("Welcome")
        other.context.close()

        page.get_by_role("button", name="Stop and keep the best so far").click()
        expect(answer(page)).to_contain_text("nobody works more than")
    assert read_plan(tmp_path / "plans" / "busy.json").run.stop_reason == "interrupted"


def test_behind_a_password_odd_names_appear_as_typed(page, tmp_path):
    write_plan(odd_plan(), tmp_path / "odd.json")
    with server(tmp_path, password="open sesame") as address:
        page.goto(f"{address}/schedule")
        sign_in(page, "open")
        expect(page.get_by_text("That is not the password.")).to_be_visible()
        expect(answer(page)).to_have_count(0)
        sign_in(page, "open sesame")
        expect(row_labels(page)).to_have_text(ODD_NAMES)
        go_to(page, "Overview")
        for name in ODD_NAMES:
            expect(page.get_by_role("cell", name=name, exact=True).last).to_be_visible()
        go_to(page, "Floor")
        workers = [f"W{i} ({name})" for i, name in enumerate(ODD_NAMES)]
        expect(page.frame_locator("iframe").locator("#roster b")).to_have_text([*workers, "A1"])


def test_the_report_draws_its_charts_offline_and_prints(page, tmp_path):
    write_report(odd_plan(), tmp_path / "report.html")
    page.goto((tmp_path / "report.html").as_uri())
    expect(page.locator("h1")).to_have_text("Production plan: <b>M1</b>")
    by_machine = page.locator("section", has_text="Schedule by machine")
    expect(by_machine.locator(".ytick")).to_have_text(ODD_NAMES)
    expect(by_machine.locator(".barlayer .point")).to_have_count(len(ODD_NAMES))
    expect(page.locator(".tw-chart:not(:has(.main-svg))")).to_have_count(0)
    page.emulate_media(media="print")
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    page.wait_for_function(
        "[...document.querySelectorAll('.main-svg, table')]"
        ".every((block) => block.getBoundingClientRect().width <= document.body.clientWidth)"
    )
