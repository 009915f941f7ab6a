"""The key of a saved run must change with the code, however shoptwin is installed."""

import json
import shutil
import subprocess
import sys
from pathlib import Path

import grimp
import pytest

import shoptwin

# Finds the packages in the copy before the installed ones, then edits each file given in turn.
SCRIPT = """
import json, sys
from importlib.util import spec_from_file_location
from pathlib import Path

places, files = json.load(sys.stdin)

class Finder:
    def find_spec(name, path=None, target=None):
        if name in places:
            return spec_from_file_location(name, Path(places[name], "__init__.py"))

sys.meta_path.insert(0, Finder)
from shoptwin.studies.runner import Call, sources

def key():
    sources.code_digest.cache_clear()
    return Call(print, {}).key

before = key()
for file in map(Path, files):
    text = file.read_bytes()
    file.write_bytes(text + b"# edited")
    print(key() != before)
    file.write_bytes(text)
assert key() == before
"""


def files_that_studies_use(root):
    """By import-linter's graph, which shares no code with the digest."""
    graph = grimp.build_graph("shoptwin", cache_dir=None)
    used = graph.find_upstream_modules("shoptwin.studies", as_package=True)
    used |= graph.find_descendants("shoptwin.studies") | {"shoptwin", "shoptwin.api.planning"}
    paths = [root.joinpath(*module.split(".")[1:]) for module in sorted(used)]
    return [path / "__init__.py" if path.is_dir() else path.with_suffix(".py") for path in paths]


@pytest.mark.parametrize("install", ["wheel", "strict editable", "plain editable"])
def test_an_edit_to_any_source_that_studies_use_changes_the_key(install, tmp_path):
    copy = tmp_path / "copy"
    shutil.copytree(Path(shoptwin.__file__).parent, copy, ignore=shutil.ignore_patterns("*.pyc"))
    files, places = files_that_studies_use(copy), {"shoptwin": copy}
    assert copy / "twin" / "replay.py" in files
    if install != "wheel":
        files = list({file.parent: file for file in files}.values())
    if install == "strict editable":
        places["shoptwin"] = tmp_path / "links"
        shutil.copytree(copy, places["shoptwin"], copy_function=lambda a, b: Path(b).symlink_to(a))
    if install == "plain editable":
        # Each package is a folder somewhere else, perhaps under another name.
        for package in [init.parent for init in copy.glob("*/__init__.py")]:
            moved = package.rename(tmp_path / f"moved-{package.name}")
            places[f"shoptwin.{package.name}"] = moved
            files = [moved / f.relative_to(package) if package in f.parents else f for f in files]
    given = json.dumps([places, files], default=str)
    done = subprocess.run(
        [sys.executable, "-c", SCRIPT], input=given, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    changed = zip(files, done.stdout.split(), strict=True)
    assert [file for file, answer in changed if answer != "True"] == []
