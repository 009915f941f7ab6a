"""The public benchmark files, which are not part of this repository."""

import os
from pathlib import Path

import pytest

_BESIDE_CHECKOUT = Path(__file__).resolve().parents[3] / "shared" / "data"
DATA = Path(os.environ.get("SHOPTWIN_DATA") or _BESIDE_CHECKOUT)


def data_file(name):
    """The path of a public data file or folder; the test skips where it is absent."""
    if not (DATA / name).exists():
        pytest.skip(f"needs {name} from the public benchmark data; set SHOPTWIN_DATA to its folder")
    return DATA / name
