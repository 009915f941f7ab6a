"""Signing in and out: a plain form that needs no script, style sheet or other file."""

import math
import re
import secrets
import time
from importlib.resources import files
from urllib.parse import parse_qs, urlencode

from markupsafe import Markup
from starlette.requests import ClientDisconnect, Request
from starlette.responses import HTMLResponse, PlainTextResponse, RedirectResponse, Response

from shoptwin.dashboard.access import is_password
from shoptwin.dashboard.server.guesses import Client, Guesses
from shoptwin.dashboard.server.site import Site
from shoptwin.dashboard.server.tickets import Tickets

SIGN_IN, SIGN_OUT = "/sign-in", "/sign-out"
_LARGEST_FORM_BYTES = 8192
_BROWSER_COOKIE_SECONDS = 365 * 86400


class SignIn:
    def __init__(self, site: Site, tickets: Tickets) -> None:
        self._site, self._tickets, self._guesses = site, tickets, Guesses()
        # Browsers send a cookie to every port, so two dashboards on one computer need two names.
        self._ticket_cookie = f"shoptwin-{site.port}"
        self._browser_cookie = f"shoptwin-{site.port}-browser"

    def redirect(self, request: Request) -> Response:
        """To the form, which then leads back to the page that was asked for."""
        query = request.scope["query_string"].decode("latin-1")
        wanted = urlencode({"next": request.scope["path"] + (f"?{query}" if query else "")})
        return RedirectResponse(f"{self._site.base}{SIGN_IN}?{wanted}", 303)

    async def sign_in(self, request: Request) -> Response:
        if request.method in ("GET", "HEAD"):
            return self._form(request)
        if request.method != "POST":
            return PlainTextResponse("Use the form.", 405, {"Allow": "GET, HEAD, POST"})
        if (attempt := await _typed_password(request)) is None:
            return self._form(request, "That is too long for a password.", 413)
        # Nothing is awaited from here on, so guesses sent at once are counted one by one.
        address = request.client.host if request.client else ""
        client, now = Client(address, self._browser(request)), time.monotonic()
        if wait := math.ceil(self._guesses.wait(client, now)):
            refusal = self._form(request, f"Too many wrong passwords. Try again in {wait} s.", 429)
            refusal.headers["Retry-After"] = str(wait)
            return refusal
        if not is_password(attempt):
            self._guesses.note_wrong(client, now)
            return self._form(request, "That is not the password.", 401)
        self._guesses.note_right(client)
        response = RedirectResponse(self._next_page(request), 303)
        self._set_cookie(request, response, self._ticket_cookie, self._tickets.issue())
        return response

    def sign_out(self, request: Request) -> Response:
        self._tickets.withdraw(request.cookies.values())
        response = RedirectResponse(self._site.base + SIGN_IN, 303)
        self._set_cookie(request, response, self._ticket_cookie, "", 0)
        return response

    def _browser(self, request: Request) -> str:
        return request.cookies.get(self._browser_cookie, "")[:64]

    def _next_page(self, request: Request) -> str:
        """Only ever one of the dashboard's own."""
        wanted = request.query_params.get("next", "")
        own = re.fullmatch(re.escape(self._site.base) + r"/[\w-]*(\?[!-~]*)?", wanted)
        return wanted if own else f"{self._site.base}/"

    def _form(self, request: Request, fault: str = "", status: int = 200) -> Response:
        logo = Markup(_text("shoptwin.reporting", "logo.svg"))
        page = Markup(_text("shoptwin.dashboard", "sign_in.html")).format(logo=logo, fault=fault)
        response = HTMLResponse(page, status)
        if not self._browser(request):
            name, browser = self._browser_cookie, secrets.token_urlsafe(24)
            self._set_cookie(request, response, name, browser, _BROWSER_COOKIE_SECONDS)
        return response

    def _set_cookie(
        self, request: Request, response: Response, name: str, value: str, age: int | None = None
    ) -> None:
        # Behind a proxy the request arrives in plain HTTP; its origin tells what the browser used.
        secure = request.headers.get("origin", "").startswith("https://")
        path = self._site.base or "/"
        response.set_cookie(name, value, age, path=path, secure=secure, httponly=True)


async def _typed_password(request: Request) -> str | None:
    """None for a form that is too large, of which no more is read."""
    body = b""
    try:
        async for chunk in request.stream():
            body += chunk
            if len(body) > _LARGEST_FORM_BYTES:
                return None
    except ClientDisconnect:
        return None
    return parse_qs(body.decode(errors="replace")).get("password", [""])[0]


def _text(package: str, name: str) -> str:
    return (files(package) / "assets" / name).read_text(encoding="utf-8")
