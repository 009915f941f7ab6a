import socket

import pytest
from streamlit import config

from shoptwin.base.errors import InputError
from shoptwin.dashboard.access import is_password, needs_password
from shoptwin.dashboard.launch import settings
from tests.support.cli import run_cli


@pytest.mark.parametrize("password", ["", "  "])
@pytest.mark.parametrize("address", ["0.0.0.0", "::", "", "192.0.2.7", "localhost.example"])
def test_an_address_that_others_reach_is_refused_without_a_password(monkeypatch, address, password):
    monkeypatch.setenv("SHOPTWIN_PASSWORD", password)
    with pytest.raises(InputError, match="SHOPTWIN_PASSWORD"):
        needs_password(address)
    monkeypatch.setenv("SHOPTWIN_PASSWORD", "secret")
    assert needs_password(address)


def test_this_computer_needs_no_password_and_none_is_never_the_right_one(monkeypatch):
    monkeypatch.delenv("SHOPTWIN_PASSWORD", raising=False)
    assert not any(map(needs_password, ["127.0.0.1", "::1", "localhost"]))
    assert not is_password("")


def test_the_command_refuses_before_it_listens_or_makes_a_folder(monkeypatch, tmp_path):
    monkeypatch.delenv("SHOPTWIN_PASSWORD", raising=False)
    monkeypatch.setattr(socket, "create_server", lambda *_, **__: pytest.fail("it listened"))
    result = run_cli("dashboard", tmp_path / "new", "--address", "0.0.0.0")
    assert result.code == 2 and "SHOPTWIN_PASSWORD" in result.err
    assert not (tmp_path / "new").exists()


def test_a_port_in_use_is_named(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        result = run_cli("dashboard", tmp_path, "--port", taken.getsockname()[1])
    assert result.code == 2 and "in use" in result.err


def test_streamlit_still_knows_every_setting():
    """It would skip one that was renamed, and with it perhaps the one against usage statistics."""
    assert settings("127.0.0.1", 8501).keys() <= config.get_config_options().keys()
