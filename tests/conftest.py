import warnings

import pytest

from shoptwin.base.errors import InputWarning


@pytest.fixture(autouse=True)
def _quiet_input_warnings():
    """Random shops warn of zero times and the like; tests of warnings catch their own."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", InputWarning)
        yield
