import subprocess
import sys
from dataclasses import replace
from importlib.resources import files

import pytest

from shoptwin.reporting.content.cells import Length, Moment, Table, phrase, table_of
from shoptwin.reporting.content.fleet_advice import fleet_advice
from shoptwin.reporting.content.gaps import Gap
from shoptwin.reporting.markup import NOTATION, table_block
from shoptwin.reporting.wording import task_label
from shoptwin.studies.fleet import Fleet, FleetStudy, recommend_fleet
from shoptwin.studies.searches import Budget
from tests.support.shops import MONDAY, job, shop_of

SHOP = shop_of(job("J1", {"M1": 1}), time_unit="min")


def test_the_content_loads_no_library_for_charts_or_pages():
    found = files("shoptwin.reporting.content").iterdir()
    names = [file.name.removesuffix(".py") for file in found if not file.name.startswith("_")]
    imports = "".join(f"import shoptwin.reporting.content.{name}; " for name in names)
    script = f"{imports}import sys; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert "shoptwin.reporting.content.fleet_advice" in loaded
    assert not {"plotly", "pandas", "streamlit"} & set(loaded)


def test_a_page_writes_figures_as_people_speak_and_names_as_text():
    dated = replace(SHOP, start=MONDAY)
    row = [phrase("<i>{}", Length(SHOP, 125), tone="bad"), Moment(dated, 90), "<b>", None]
    block = table_block(Table(["a", "b", "c", "d"], [row]))
    for text in ('"tw-bad">&lt;i&gt;{}2 h 5 min<', ">Mon 11 May 01:30<", ">&lt;b&gt;<", ">–<"):
        assert text in block


def test_only_a_column_that_is_empty_throughout_is_left_out():
    rows = [{"a": 0, "b": None, "c": None}, {"a": 0, "b": "", "c": "x"}]
    assert table_of(rows) == Table(["a", "c"], [[0, None], [0, "x"]])


def test_an_open_gap_never_reads_as_closed():
    shown = [Gap("makespan", 10_000, bound).percent for bound in (10_000, 9_999, 9_000)]
    assert shown == ["0.0%", "<0.1%", "10.0%"]


def test_the_trip_back_to_the_depot_names_no_step():
    labels = [task_label(SHOP, "J1", op, 1, trip=True, empty=op == 2) for op in (1, 2)]
    assert labels == ["trip to J1 step 1", "empty leg before the return of J1"]


@pytest.mark.parametrize(
    ("finishes", "target", "sentence", "cautions"),
    [
        (
            [(50, None), (40, None), (39.5, None)],
            None,
            "Use 2 AGVs: all is done after 40 min; more AGVs gain 30 s at most. "
            "With one out of service it takes 10 min longer.",
            (),
        ),
        (
            [(50, 50), (40, 45)],
            None,
            "Use 2 AGVs: all is done after 45 min. With one out of service it takes 5 min longer.",
            (
                "A larger fleet than those tried may be faster still.",
                "This study chose its fleet with traffic left aside. Run it again to count it.",
            ),
        ),
        (
            [(50, 50), (50, 50)],
            55,
            "Use 1 AGV: all is done after 50 min; more AGVs gain nothing. "
            "With it out of service, nothing moves.",
            (),
        ),
        ([(50, 50)], 5, "No fleet meets the target of 5 min. The best is 50 min, with 1 AGV.", ()),
        ([(None, None)], None, "No fleet has a schedule.", ()),
    ],
)
def test_fleet_advice_has_its_sentence_and_cautions(finishes, target, sentence, cautions):
    fleets = tuple(
        Fleet(
            agvs=agvs,
            makespan=free,
            makespan_with_traffic=driven,
            traffic_delay=driven and driven - free,
        )
        for agvs, (free, driven) in enumerate(finishes, 1)
    )
    size = recommend_fleet(SHOP, fleets, 0.02, target)
    advice = fleet_advice(SHOP, FleetStudy(fleets, size, "", 0.02, target, Budget(1), True))
    assert (NOTATION.write(advice.sentence), advice.cautions) == (sentence, cautions)
