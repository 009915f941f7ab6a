"""The public benchmark files, which are not part of this repository."""

import os
from pathlib import Path

import pytest

_BESIDE_CHECKOUT = Path(__file__).resolve().parents[3] / "shared" / "data"


def data_file(name):
    """The path of a public data file or folder. Without it, the test skips.

    Where `../shared/data` exists it fails instead, so that a renamed file cannot retire a test.
    """
    path = Path(os.environ.get("SHOPTWIN_DATA") or _BESIDE_CHECKOUT) / name
    if path.exists():
        return path
    if _BESIDE_CHECKOUT.exists():
        pytest.fail(f"{path} is missing, and no test may skip where {_BESIDE_CHECKOUT} exists")
    pytest.skip(f"needs {name} from the public benchmark data; set SHOPTWIN_DATA to its folder")
