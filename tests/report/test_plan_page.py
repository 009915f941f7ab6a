import json
import re
from dataclasses import replace

import pytest

from shoptwin.base.errors import InputError
from shoptwin.reporting import summary, wording
from shoptwin.reporting.plan_page import write_report
from shoptwin.reporting.view import View
from shoptwin.shop.schedule import Assignment, Schedule
from tests.dashboard.plans import odd_plan, plan_of, random_plan, rest_plan
from tests.support.shops import job, random_shop, shop_of
from tests.twin.schedules import on_random_tracks


def report_of(plan, folder, **options):
    """The report without its scripts, and its charts."""
    write_report(plan, folder / "report.html", **options)
    text = (folder / "report.html").read_text(encoding="utf-8")
    body = text[: text.index("</main>")]
    charts = re.compile(r'<script type="application/json">(.*?)</script>')
    return charts.sub("", body), [json.loads(chart) for chart in charts.findall(body)]


def test_the_headline_gives_the_date_the_price_of_rest_and_the_rest_rule():
    assert summary.headline(View(rest_plan(), 1)) == (
        "Done Monday 11 May 08:15, 15 min later than the fastest schedule; "
        "nobody works more than 1 h without a rest of at least 15 min."
    )


def test_the_tiles_give_late_orders_and_the_gap_to_the_bound():
    fast, gentle = (
        {tile.label: tile.value for tile in summary.key_tiles(View(rest_plan(), pick))}
        for pick in (0, 1)
    )
    assert (fast["Late orders"], fast["Could it be faster?"]) == ("0 of 2", "No")
    assert (gentle["Late orders"], gentle["Could it be faster?"]) == ("1 of 2", "By 11.1% at most")


def test_the_finish_with_traffic_stands_beside_the_planned_one():
    shops = (on_random_tracks(random_shop(n, "layout", jobs=5), n) for n in range(20))
    view = next(v for v in (View(random_plan(shop), 0) for shop in shops) if v.run.traffic_delay)
    assert f"({view.run.makespan_with_traffic} with AGV traffic)" in summary.headline(view)
    assert summary.key_tiles(view)[0].note == f"With traffic: {view.run.makespan_with_traffic}"


def test_the_bottleneck_is_told_in_hours_and_minutes():
    view = View(rest_plan(), 0)
    assert re.search(r"takes \d h,", summary.bottleneck(view.shop, view.why))


@pytest.mark.parametrize(
    ("unit", "time", "said"),
    [
        ("min", 125, "2 h 5 min"),
        ("min", 119.9, "2 h"),
        ("min", 2.5, "2 min 30 s"),
        ("min", 0, "0 min"),
        ("h", -0.25, "-15 min"),
        ("s", 0.0004, "0.0004 s"),
        ("d", 2, "48 h"),
        (None, 12.5, "12.5"),
    ],
)
def test_lengths_of_time_read_as_people_say_them(unit, time, said):
    assert wording.span(replace(rest_plan().shop, time_unit=unit), time) == said


def test_a_chance_is_never_rounded_to_a_certainty():
    assert [wording.percent(p) for p in (0, 0.004, 0.996, 1)] == ["0%", "<1%", ">99%", "100%"]


def test_the_report_shows_the_recommended_schedule_unless_told_otherwise(tmp_path):
    assert "Done Monday 11 May 08:15" in report_of(rest_plan(), tmp_path)[0]
    assert "Done Monday 11 May 08:00" in report_of(rest_plan(), tmp_path, pick=0)[0]
    with pytest.raises(InputError, match="no schedule at index 2"):
        report_of(rest_plan(), tmp_path, pick=2)


def test_names_stay_text_and_nothing_is_fetched(tmp_path):
    text, _ = report_of(odd_plan(), tmp_path)
    assert "&lt;b&gt;M1&lt;/b&gt;" in text
    assert not re.search(r"<b>|<i>|</script>|\b(src|href)=|url\(|@import", text)


def test_sections_are_left_out_for_what_a_shop_does_not_have(tmp_path):
    titles = re.findall("<h2>(.*?)</h2>", report_of(random_plan(random_shop(1)), tmp_path)[0])
    assert [title for title in titles if re.search("worker|AGV|People|rest", title)] == []
    text, _ = report_of(odd_plan(), tmp_path)
    assert re.findall("Schedule by (.*?)<", text) == ["machine", "worker", "AGV"]


def test_a_long_gantt_chart_is_cut_into_printable_pages_that_lose_no_bar(tmp_path):
    shop = shop_of(*(job(f"J{n}", {f"M{n}": 1}) for n in range(90)))
    _, charts = report_of(random_plan(shop), tmp_path)
    gantts = [chart for chart in charts if chart["layout"].get("barmode") == "overlay"]
    assert sum(len(trace["x"]) for chart in gantts for trace in chart["data"]) == 90
    assert max(chart["layout"]["height"] for chart in gantts) <= 1300


def test_a_faulty_schedule_is_reported_as_it_would_really_run(tmp_path):
    shop = shop_of(job("J1", {"M1": 5}), job("J2", {"M1": 5}))
    overlap = Schedule((Assignment("J1", 1, "M1", 0, 5), Assignment("J2", 1, "M1", 2, 7)))
    text, _ = report_of(plan_of(shop, overlap), tmp_path)
    assert "Done at time 10." in text and "Does not run" in text
