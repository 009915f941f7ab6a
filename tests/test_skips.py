"""No test is skipped unseen, and none for want of data where the data should be."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

CHECKOUT = Path(__file__).parents[1]
TESTS = """
import pytest
from tests.support.data import data_file

@pytest.mark.parametrize("name", ["a", "b"])
def test_data(name):
    assert data_file(name).exists()
"""


@pytest.mark.parametrize(
    ("files", "variable", "outcomes"),
    [
        ([], "", "SKIPPED SKIPPED"),
        (["shared/data/a"], "", "PASSED FAILED"),
        (["own/b"], "own", "SKIPPED PASSED"),
        (["shared/data/a", "own/b"], "own", "FAILED PASSED"),
    ],
)
def test_a_skip_is_named_and_allowed_only_without_shared_data(files, variable, outcomes, tmp_path):
    clone = tmp_path / "clone"
    (clone / "tests/support").mkdir(parents=True)
    for name in ("pyproject.toml", "tests/support/data.py"):
        shutil.copy(CHECKOUT / name, clone / name)
    (clone / "tests/test_it.py").write_text(TESTS)
    for name in files:
        (tmp_path / name).parent.mkdir(parents=True)
        (tmp_path / name).touch()
    settings = {"SHOPTWIN_DATA": variable and str(tmp_path / variable), "COLUMNS": "200"}
    done = subprocess.run(
        [sys.executable, "-m", "pytest", "--verbose"],
        cwd=clone,
        env=os.environ | settings | {"PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1", "PYTEST_ADDOPTS": ""},
        capture_output=True,
        text=True,
    )
    for name, outcome in zip("ab", outcomes.split(), strict=True):
        test = f"tests/test_it.py::test_data[{name}]"
        assert f"{test} {outcome}" in done.stdout
        listed = f"SKIPPED {test} - Skipped: needs {name} from" in done.stdout
        assert listed == (outcome == "SKIPPED"), done.stdout
