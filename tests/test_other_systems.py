"""What Windows and other systems do differently, played by mocks."""

import errno
import io
import os
import runpy
import subprocess
import sys
import tempfile
from contextlib import closing
from pathlib import Path

import pytest

import shoptwin
from shoptwin.cli.printing.terminal import write_lines
from shoptwin.cli.targets import ensure_folder, ensure_writable
from shoptwin.optimizer.jit import _cache_folder
from shoptwin.service.workspace import Workspace
from shoptwin.studies.runner.process import Child


def test_a_child_has_numpy_before_it_listens_and_listens_on_no_standard_input(
    tmp_path, monkeypatch
):
    (tmp_path / "telling.py").write_text(
        "import os, sys\n"
        "def tell(parent):\n"
        "    nothing = os.path.samestat(os.fstat(0), os.stat(os.devnull))\n"
        "    parent.send(('numpy' in sys.modules, nothing))"
    )
    monkeypatch.syspath_prepend(tmp_path)
    with closing(Child(__import__("telling").tell)) as child:
        assert child.receive() == (True, True)


def test_a_folder_that_denies_access_is_tried_once(tmp_path, monkeypatch):
    tries = []

    def denied(path, *_, **__):
        tries.append(path)
        raise PermissionError(errno.EACCES, "Access is denied")

    monkeypatch.setattr(tempfile, "_mkstemp_inner", lambda *_: pytest.fail("It may spin."))
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    monkeypatch.setattr(os, "open", denied)
    for probe in (ensure_folder, Workspace.open, lambda at: ensure_writable(at / "p.json", "plan")):
        with pytest.raises(shoptwin.InputError, match="Access is denied"):
            probe(tmp_path)
    assert _cache_folder.__wrapped__(Path(shoptwin.__file__).parent / "base" / "ticks.py") is None
    assert len(tries) == 4


def test_a_closed_pipe_may_be_an_invalid_argument(tmp_path):
    class Closed(io.TextIOWrapper):
        code = errno.EINVAL

        def write(self, text):
            raise OSError(self.code, "Invalid argument")

    with Closed((tmp_path / "out").open("wb")) as stream:
        write_lines(stream, ["unread"])
        assert os.path.samestat(os.fstat(stream.fileno()), os.stat(os.devnull))
        stream.code = errno.ENOSPC
        with pytest.raises(OSError):
            write_lines(stream, ["lost"])


@pytest.mark.parametrize(("target", "held"), [("shop.xlsx", "shop.xlsx"), ("shop", "Skills.csv")])
def test_a_file_that_excel_holds_leaves_nothing_half_written(tmp_path, monkeypatch, target, held):
    def contents():
        return {path: path.read_bytes() for path in tmp_path.rglob("*") if path.is_file()}

    def replace(source, destination, real=os.replace):
        if Path(destination).name == held:
            raise PermissionError(errno.EACCES, "Access is denied")
        real(source, destination)

    shoptwin.save(shoptwin.load("toy"), tmp_path / target)
    before = contents()
    monkeypatch.setattr(os, "replace", replace)
    with pytest.raises(shoptwin.InputError, match=f"{held}: .* open in Excel .* close it"):
        shoptwin.save(shoptwin.load("seeder-week"), tmp_path / target)
    assert contents() == before


def test_time_zones_need_no_system_database():
    code = "from shoptwin.base.clock import zone_names; assert 'Europe/Berlin' in zone_names()"
    done = subprocess.run([sys.executable, "-c", code], env=os.environ | {"PYTHONTZPATH": ""})
    assert done.returncode == 0


@pytest.mark.parametrize(
    ("version", "system", "machine", "cause"),
    [
        ((3, 10), "Linux", "x86_64", "Python 3.11 to 3.14"),
        ((3, 15), "Windows", "AMD64", "Python 3.11 to 3.14"),
        ((3, 12), "Darwin", "x86_64", "Intel Macs"),
        ((3, 14), "Darwin", "arm64", ""),
    ],
)
def test_an_install_stops_early_where_there_are_no_wheels(version, system, machine, cause):
    obstacle = runpy.run_path(str(Path(__file__).parents[1] / "setup.py"))["obstacle"]
    said = obstacle(version, system, machine)
    assert cause in said and bool(said) == bool(cause)
