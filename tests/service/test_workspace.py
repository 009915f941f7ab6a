import json
import random
from concurrent.futures import ThreadPoolExecutor

import pytest

from shoptwin.base.errors import InputError
from shoptwin.service.workspace import Workspace, safe_stem


def plan_file(note=""):
    return lambda path: path.write_text(json.dumps({"format": "shoptwin-plan/1", "note": note}))


@pytest.fixture
def workspace(tmp_path):
    return Workspace.open(tmp_path / "workspace")


def test_any_title_gives_a_file_in_the_folder_asked_for(workspace):
    chance = random.Random(1)
    pieces = ["..", "/", "\\", "C:", "\0", "\n", "~", "Ö", "车间", ".", " ", "NUL", "x" * 300]
    for _ in range(200):
        title = "".join(chance.choices(pieces, k=chance.randint(0, 6)))
        name = workspace.add("plans", title, plan_file())
        assert workspace.path(name).parent == workspace.root / "plans"
    assert len(workspace.files("plan")) == 200
    assert [path.name for path in workspace.root.parent.iterdir()] == ["workspace"]


def test_names_that_windows_reserves_are_changed():
    assert safe_stem("con") == "con-file"
    assert safe_stem("Week 12 (Öl).v2") == "Week-12-Öl-v2"


def test_people_who_save_under_one_title_keep_their_own_files(workspace):
    with ThreadPoolExecutor(8) as pool:
        names = list(pool.map(lambda n: workspace.add("plans", "week", plan_file(n)), range(30)))
    notes = [json.loads(workspace.path(name).read_text())["note"] for name in names]
    assert notes == list(range(30))


def test_a_failed_save_leaves_nothing_behind(workspace):
    def refuse(path):
        raise InputError("no")

    with pytest.raises(InputError):
        workspace.add("plans", "week", refuse)
    assert not list((workspace.root / "plans").iterdir())


def test_files_are_found_by_their_format_also_when_put_there_by_hand(workspace):
    plan_file()(workspace.root / "mine.json")
    (workspace.root / "package.json").write_text("{}")
    assert workspace.files("plan") == ["mine.json"]
    assert workspace.files("shop") == []


def test_links_and_names_that_lead_outside_are_not_followed(workspace, tmp_path):
    plan_file()(tmp_path / "outside.json")
    (workspace.root / "link.json").symlink_to(tmp_path / "outside.json")
    (workspace.root / "plans").symlink_to(tmp_path)
    assert workspace.files("plan") == []
    with pytest.raises(InputError, match="outside the workspace"):
        workspace.path("../outside.json")
    with pytest.raises(InputError, match="outside the workspace"):
        workspace.add("plans", "week", plan_file())


def test_a_file_is_refused_as_a_workspace(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(InputError, match="cannot be used as a workspace"):
        Workspace.open(tmp_path / "file")
