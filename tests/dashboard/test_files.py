"""Uploads, the table editor's text and approvals."""

import shutil
from pathlib import Path

import pytest

from shoptwin.base.errors import InputError
from shoptwin.base.remarks import Remarks
from shoptwin.dashboard.grids import as_text, from_text
from shoptwin.dashboard.transfer import Upload, read_upload, received
from shoptwin.formats.by_extension import read_plan, read_shop, write_plan, write_shop
from shoptwin.formats.tables import shop_from_sheets, shop_to_sheets
from shoptwin.service import approvals, library
from shoptwin.service.workspace import Workspace
from tests.dashboard.plans import rest_plan
from tests.dashboard.uploads import review_of

FIXTURES = Path(__file__).parents[1] / "fixtures"
TABLE = b"job,step,machine,time,colour\nJ1,1,M1,3,red\n"


@pytest.fixture
def workspace(tmp_path):
    return Workspace.open(tmp_path / "workspace")


@pytest.mark.parametrize(
    "name", ["../../up.csv", "/up.csv", "C:\\Users\\up.CSV", "u\0p.csv", "x" * 900 + ".csv"]
)
def test_an_upload_of_any_name_is_read_and_leaves_no_file(workspace, tmp_path, name):
    assert len(review_of(workspace, [Upload(name, TABLE)]).trial.shop.jobs) == 1
    assert list(tmp_path.rglob("*")) == [workspace.root]


@pytest.mark.parametrize("name", ["toy", "..", "", "a.exe", "a.xlsx", "a.json"])
def test_an_upload_that_is_no_shop_is_refused_without_naming_the_server(workspace, name):
    with pytest.raises(InputError) as refusal:
        read_upload(workspace, [Upload(name, b"\x00\x01 no shop")], Remarks())
    assert str(workspace.root) not in str(refusal.value)


def test_several_csv_files_make_one_shop_and_a_plan_stays_a_plan(workspace, tmp_path):
    write_shop(read_shop("toy"), tmp_path / "toy")
    files = [Upload(path.name, path.read_bytes()) for path in (tmp_path / "toy").iterdir()]
    assert review_of(workspace, files).trial.shop == read_shop("toy")
    write_plan(rest_plan(), tmp_path / "plan.json")
    plan = Upload("plan.json", (tmp_path / "plan.json").read_bytes())
    assert read_upload(workspace, [plan], Remarks()) == rest_plan()
    with pytest.raises(InputError, match="one file at a time"):
        read_upload(workspace, [plan, *files], Remarks())


def test_an_edit_in_the_editor_changes_that_cell_alone():
    shop = read_shop("seeder-week")
    sheets = shop_to_sheets(shop)
    header, rows = as_text(sheets["Orders"])
    rows[0][header.index("Due")] = "2026-05-20 12:00"
    blank = [float("nan")] * len(header)
    edited = shop_from_sheets(sheets | {"Orders": from_text(sheets["Orders"], [*rows, blank])}, "")
    assert edited.jobs[1:] == shop.jobs[1:]
    assert edited.jobs[0].due == 9 * 1440 + (12 - shop.start.hour) * 60


def test_an_approval_of_version_1_still_holds_for_its_schedule(workspace):
    shutil.copy(FIXTURES / "approval-1.json", workspace.root)
    plan = read_plan(FIXTURES / "plan-1.json")
    found = approvals.history(workspace).approval(library.fingerprint(plan.shop, plan.recommended))
    assert found.sentence == "Approved by Planning on 2026-05-11 05:30: Go ahead."


def test_a_damaged_decision_is_named_and_not_counted(workspace):
    (workspace.root / "cut.json").write_text('{"format": "shoptwin-approval/1", "plan": "a"}')
    history = approvals.history(workspace)
    assert history.decisions == [] and history.unreadable[0].startswith("cut.json")


def test_remarks_on_an_upload_name_the_file_and_not_the_scratch_folder(workspace):
    remarks = Remarks()
    with received(workspace, [Upload("steps.csv", TABLE)], remarks) as (path, on_file):
        read_shop(path, remarks=on_file)
    (remark,) = remarks.said
    assert remark.startswith("steps.csv") and "colour" in remark
