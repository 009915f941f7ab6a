import socket

import pytest
from streamlit import config

from shoptwin.base.errors import InputError
from shoptwin.dashboard.access import is_password, needs_password
from shoptwin.dashboard.server.front_end import NEEDED_FOR_A_PLAN, FrontEnd
from shoptwin.dashboard.server.pages import settings
from shoptwin.dashboard.server.site import Site, site_of
from shoptwin.service.workspace import Workspace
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


@pytest.mark.parametrize(
    ("flags", "named"),
    [
        ("--address 0.0.0.0", "SHOPTWIN_PASSWORD"),
        ("--public-url https://plan.example", "SHOPTWIN_PASSWORD"),
        ("--public-url plan.example", "like https://"),
        ("--public-url https://plan.example:port", "like https://"),
        ("--public-url https://me@plan.example", "like https://"),
        ("--public-url https://plan.example/?a=1", "like https://"),
        ("--public-url https://plan.example/../a", "like https://"),
        ("--proxy 192.0.2.7", "needs --public-url"),
        ("--public-url https://plan.example --proxy *", "must be an IP address"),
    ],
)
def test_the_command_refuses_before_it_listens_or_makes_a_folder(
    monkeypatch, tmp_path, flags, named
):
    monkeypatch.delenv("SHOPTWIN_PASSWORD", raising=False)
    monkeypatch.setattr(socket, "create_server", lambda *_, **__: pytest.fail("it listened"))
    result = run_cli("dashboard", tmp_path / "new", *flags.split())
    assert result.code == 2 and named in result.err
    assert not (tmp_path / "new").exists()


def test_a_port_in_use_is_named(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        result = run_cli("dashboard", tmp_path, "--port", taken.getsockname()[1])
    assert result.code == 2 and "in use" in result.err


def test_streamlit_still_knows_every_setting():
    """It would skip one that was renamed, and with it perhaps the one against usage statistics."""
    assert settings(Site("127.0.0.1", 8501)).keys() <= config.get_config_options().keys()


@pytest.mark.parametrize(
    ("typed", "url"),
    [
        ("HTTPS://Plan.Example:443/", "https://plan.example"),
        ("http://[2001:db8::1]:8080/a/b/", "http://[2001:db8::1]:8080/a/b"),
        ("https://säge.example", "https://xn--sge-qla.example"),
    ],
)
def test_a_public_url_is_kept_as_browsers_write_it(typed, url):
    assert site_of("127.0.0.1", 8501, typed).public_url == url


def test_only_a_named_proxy_or_one_on_this_computer_is_believed():
    assert site_of("0.0.0.0", 8501).proxies == ()
    site = site_of("0.0.0.0", 8501, "https://plan.example", ["192.0.2.0/24"])
    assert site.proxies == ("127.0.0.1", "::1", "192.0.2.0/24")


def test_once_there_is_a_plan_the_page_loads_its_scripts_early(tmp_path):
    front_end = FrontEnd(None, Workspace(tmp_path), "")
    assert "PlotlyChart" not in front_end.page()
    (tmp_path / "plan.json").write_text('{"format": "shoptwin-plan/1"}')
    page = front_end.page()
    assert [name for name in NEEDED_FOR_A_PLAN if f'import("./static/js/{name}.' not in page] == []
