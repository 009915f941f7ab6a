"""A stale kernel would run old rules without a word, so the cache must follow every source."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import shoptwin

# Python's own record of what was imported says which sources a kernel depends on.
_EDIT_EACH_SOURCE = """
import importlib, json, sys, types
from pathlib import Path

# Without the package's front page, only the kernel's own imports are loaded.
sys.modules["shoptwin"] = package = types.ModuleType("shoptwin")
package.__path__ = [sys.argv[1]]
module = importlib.import_module(sys.argv[2])
from shoptwin.optimizer.jit import _cache_folder

def moves_the_cache(file):
    before = file.read_bytes()
    file.write_bytes(before + b"# An edit.\\n")
    folder = _cache_folder.__wrapped__(Path(module.__file__))
    file.write_bytes(before)
    return not Path(getattr(module, sys.argv[3]).stats.cache_path).is_relative_to(folder)

loaded = [m for name, m in sys.modules.items() if name.startswith("shoptwin.")]
files = [Path(m.__file__) for m in loaded if not hasattr(m, "__path__")]
files.append(Path(sys.argv[1], "optimizer", "front.py"))
print(json.dumps({f.relative_to(sys.argv[1]).as_posix(): moves_the_cache(f) for f in files}))
"""


@pytest.mark.parametrize(
    ("module", "kernel", "among"),
    [
        ("modgwo.kernels.anneal", "anneal", "optimizer/modgwo/kernels/windows.py"),
        ("modgwo.kernels.construct", "construct", "base/ticks.py"),
        ("paper.kernels.local_search", "descend", "optimizer/random_stream.py"),
    ],
)
def test_an_edit_to_any_source_of_a_kernel_and_to_no_other_moves_its_cache(
    tmp_path, module, kernel, among
):
    copy = tmp_path / "shoptwin"
    only_sources = shutil.ignore_patterns("__pycache__")
    shutil.copytree(Path(shoptwin.__file__).parent, copy, ignore=only_sources)
    command = [
        sys.executable,
        "-c",
        _EDIT_EACH_SOURCE,
        copy,
        f"shoptwin.optimizer.{module}",
        kernel,
    ]
    settings = {**os.environ, "NUMBA_CACHE_DIR": str(tmp_path / "cache")}
    moved = json.loads(subprocess.check_output(command, env=settings, cwd=tmp_path))
    assert not moved.pop("optimizer/front.py")
    assert {among, "optimizer/jit.py"} <= set(moved)
    assert [file for file, did in moved.items() if not did] == []


_KERNEL = """
from shoptwin.optimizer.random_stream import __file__ as inside
from shoptwin.optimizer import jit
import resource, signal, sys
from pathlib import Path

folder = jit._cache_folder(Path(inside))
jit._cache_folder = lambda _: folder
if sys.argv[1:]:
    signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
    resource.setrlimit(resource.RLIMIT_FSIZE, (2000, 2000))

@jit.kernel
def doubled(x):
    return 2 * x

print(doubled(21), sum(doubled.stats.cache_hits.values()))
"""


def answer_and_hits(tmp_path, *full_disk):
    script = tmp_path / "doubling.py"
    if not script.exists():
        script.write_text(_KERNEL)
    settings = {**os.environ, "NUMBA_CACHE_DIR": str(tmp_path / "cache")}
    return subprocess.check_output([sys.executable, script, *full_disk], env=settings).split()


@pytest.mark.parametrize(("spoilt", "kept"), [("*.nbi", 0), ("*.nbc", 0), ("*.nbc", 500)])
def test_a_spoilt_cache_file_is_made_anew(tmp_path, spoilt, kept):
    answer_and_hits(tmp_path)
    (file,) = tmp_path.rglob(spoilt)
    file.write_bytes(file.read_bytes()[:kept])
    assert answer_and_hits(tmp_path) == [b"42", b"0"]
    assert answer_and_hits(tmp_path) == [b"42", b"1"]


def test_a_cache_that_cannot_be_written_in_full_is_done_without(tmp_path):
    assert answer_and_hits(tmp_path, "full") == [b"42", b"0"]
    assert not list(tmp_path.rglob("*.nbc"))
    assert answer_and_hits(tmp_path) == [b"42", b"0"]
