"""A dashboard with a password, under a path of its own behind nginx."""

import http.client
import ssl
from contextlib import closing
from http.cookies import SimpleCookie
from typing import NamedTuple
from urllib.parse import urlencode, urlsplit

import pytest
from websockets.exceptions import ConnectionClosed
from websockets.sync.client import connect

from shoptwin.formats.by_extension import write_plan
from tests.dashboard.browsing import (
    PATIENCE_SECONDS,
    chromium,
    expect,
    free_port,
    press,
    program,
    server,
    sign_in,
    upload,
)
from tests.dashboard.plans import rest_plan
from tests.dashboard.proxy import HOST, nginx

PASSWORD = "öffne dich & =+"
BASE = "/planning"
SOCKET = {
    "Connection": "Upgrade",
    "Upgrade": "websocket",
    "Sec-WebSocket-Version": "13",
    "Sec-WebSocket-Key": "c2hvcHR3aW4gdGVzdCAxNg==",
}


class Shared(NamedTuple):
    port: int
    proxy_port: int

    @property
    def origin(self):
        return f"https://{HOST}:{self.proxy_port}"


@pytest.fixture(scope="module")
def shared(tmp_path_factory):
    workspace, proxy_port = tmp_path_factory.mktemp("workspace"), free_port()
    write_plan(rest_plan(), workspace / "plan.json")
    flags = ["--public-url", f"https://{HOST}:{proxy_port}{BASE}"]
    with (
        server(workspace, PASSWORD, flags) as address,
        nginx(tmp_path_factory.mktemp("nginx"), proxy_port, address),
    ):
        yield Shared(urlsplit(address).port, proxy_port)


class Visitor:
    """Keeps cookies. With an `address` of its own, it comes through the proxy."""

    def __init__(self, port, address=None, base=BASE):
        self.port, self.address, self.base, self.cookies = port, address, base, SimpleCookie()

    def ask(self, method, path, headers=None, body=None):
        if self.address:
            unverified = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
            unverified.check_hostname, unverified.verify_mode = False, ssl.CERT_NONE
            connection = http.client.HTTPSConnection(
                "127.0.0.1", self.port, source_address=(self.address, 0), context=unverified
            )
        else:
            connection = http.client.HTTPConnection("127.0.0.1", self.port, PATIENCE_SECONDS)
        cookies = "; ".join(f"{name}={each.value}" for name, each in self.cookies.items())
        with closing(connection):
            connection.request(
                method, self.base + path, body, {"Cookie": cookies} | (headers or {})
            )
            response = connection.getresponse()
        for cookie in response.headers.get_all("Set-Cookie", []):
            self.cookies.load(cookie)
        return response

    def guess(self, password, headers=None, query=""):
        self.ask("GET", "/sign-in")
        return self.ask("POST", f"/sign-in{query}", headers, urlencode({"password": password}))


def test_before_the_sign_in_nothing_is_served_or_taken(shared):
    stranger = Visitor(shared.port)
    paths = ["/", "/data", "/favicon.png", "/static/js/index.js", "/media/a.zip", "/sign-in/x"]
    paths += [f"/_stcore/{name}" for name in ("health", "metrics", "host-config", "agent/mcp")]
    methods = ("GET", "HEAD", "POST", "PUT", "DELETE", "OPTIONS")
    assert {stranger.ask(method, path).status for method in methods for path in paths} == {401}
    assert stranger.ask("GET", "/_stcore/stream", SOCKET).status == 403
    # Answered although none of the announced bytes has been sent.
    refusal = stranger.ask("PUT", "/_stcore/upload_file/a/b", {"Content-Length": str(45 << 20)})
    assert (refusal.status, refusal.headers["Connection"]) == (401, "close")
    assert stranger.guess("x" * 10_000).status == 413

    assert stranger.guess(PASSWORD).status == 303
    assert stranger.ask("GET", "/_stcore/health").status == 200
    assert stranger.ask("GET", "/_stcore/stream", SOCKET).status == 101


@pytest.mark.parametrize(
    ("wanted", "then"),
    [
        (f"{BASE}/what-if?plan=a.json", f"{BASE}/what-if?plan=a.json"),
        ("https://other.example/", f"{BASE}/"),
        (f"{BASE}//other.example", f"{BASE}/"),
    ],
)
def test_the_sign_in_leads_only_to_the_dashboards_own_pages(shared, wanted, then):
    response = Visitor(shared.port).guess(PASSWORD, query=f"?{urlencode({'next': wanted})}")
    assert response.headers["Location"] == then


def test_wrong_guesses_hold_up_that_browser_and_not_another_at_its_address(shared):
    guesser, neighbour = (Visitor(shared.proxy_port, "127.0.0.2") for _ in range(2))
    assert [guesser.guess("wrong").status for _ in range(15)] == [401] * 5 + [429] * 10
    assert 0 < int(guesser.guess(PASSWORD).headers["Retry-After"]) <= 60
    assert neighbour.guess(PASSWORD).status == 303


def test_behind_the_proxy_each_address_has_its_own_limit_whatever_it_claims(shared):
    statuses = [
        Visitor(shared.proxy_port, "127.0.0.3").guess("wrong", {"X-Forwarded-For": f"192.0.2.{n}"})
        for n in range(31)
    ]
    assert [response.status for response in statuses] == [401] * 30 + [429]
    assert Visitor(shared.proxy_port, "127.0.0.4").guess(PASSWORD).status == 303


def test_other_names_and_other_sites_are_refused_also_after_the_sign_in(shared):
    visitor = Visitor(shared.port)
    assert visitor.guess(PASSWORD, {"Origin": "https://other.example"}).status == 403
    assert visitor.guess(PASSWORD).status == 303
    for headers, status in [
        ({"Origin": shared.origin}, 101),
        ({"Origin": shared.origin, "Host": HOST}, 101),
        ({"Origin": f"https://{HOST}:1"}, 403),
        ({"Origin": "null"}, 403),
        ({"Origin": "http://other.example", "Host": "other.example"}, 403),
    ]:
        assert visitor.ask("GET", "/_stcore/stream", SOCKET | headers).status == status, headers


def test_signing_out_ends_a_tab_that_is_still_open(shared):
    visitor = Visitor(shared.port)
    visitor.guess(PASSWORD)
    ticket = visitor.cookies[f"shoptwin-{shared.port}"]
    url, cookie = (
        f"ws://127.0.0.1:{shared.port}{BASE}/_stcore/stream",
        f"{ticket.key}={ticket.value}",
    )
    with connect(url, additional_headers={"Cookie": cookie}, proxy=None, open_timeout=None) as tab:
        visitor.ask("POST", "/sign-out")
        tab.send(b"")
        with pytest.raises(ConnectionClosed, match="1008"):
            tab.recv(PATIENCE_SECONDS)


def test_without_a_password_framing_and_other_names_are_still_refused(tmp_path):
    with server(tmp_path) as address:
        visitor = Visitor(urlsplit(address).port, base="")
        assert visitor.ask("GET", "/", {"Host": HOST}).status == 403
        for path in ("/", "/_stcore/health"):
            response = visitor.ask("GET", path)
            assert (response.status, response.headers["X-Frame-Options"]) == (200, "DENY")
            assert response.headers["Content-Security-Policy"] == "frame-ancestors 'none'"


def test_through_the_proxy_a_planner_signs_in_uploads_downloads_and_signs_out(shared, tmp_path):
    write_plan(rest_plan(), tmp_path / "sent.json")
    program("chromium")
    with chromium() as browser:
        context = browser.new_context(ignore_https_errors=True)
        context.set_default_timeout(PATIENCE_SECONDS * 1000)
        page = context.new_page()
        page.goto(f"{shared.origin}{BASE}/data")
        sign_in(page, PASSWORD)
        with page.expect_download() as arriving:
            press(page, "Download the template")
        assert arriving.value.path().read_bytes().startswith(b"PK")
        link = arriving.value.url.removeprefix(shared.origin + BASE)
        assert Visitor(shared.proxy_port, "127.0.0.5").ask("GET", link).status == 401

        upload(page, "sent.json", (tmp_path / "sent.json").read_bytes())
        expect(page.locator(".tw-answer")).to_contain_text("Done Monday")
        (ticket,) = (c for c in context.cookies() if c["name"] == f"shoptwin-{shared.port}")
        assert ticket["secure"] and ticket["httpOnly"]
        copier = Visitor(shared.port)
        copier.cookies[ticket["name"]] = ticket["value"]
        assert copier.ask("GET", "/").status == 200

        press(page, "Sign out")
        expect(page).to_have_title("Sign in · shoptwin")
        assert copier.ask("GET", "/").status == 401
