"""The check that every request passes before Streamlit sees it, or any of its body is read."""

from starlette.datastructures import MutableHeaders
from starlette.requests import HTTPConnection, Request
from starlette.responses import PlainTextResponse, Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from shoptwin.dashboard.server.sign_in import SIGN_IN, SIGN_OUT, SignIn
from shoptwin.dashboard.server.site import Site
from shoptwin.dashboard.server.tickets import Tickets

_ALWAYS = {
    "Content-Security-Policy": "frame-ancestors 'none'",
    "X-Frame-Options": "DENY",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
}
_STRANGE_ADDRESS = (
    "This dashboard does not answer to that address. If it stands behind a proxy, start it with "
    "--public-url and the address that people type."
)
_POLICY_VIOLATION = 1008


class Guard:
    """Wraps an ASGI app. Without `tickets`, nobody has to sign in."""

    def __init__(self, app: ASGIApp, site: Site, tickets: Tickets | None) -> None:
        self._app, self._site, self._tickets = app, site, tickets
        self._form = SignIn(site, tickets) if tickets else None

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "lifespan":
            await self._app(scope, receive, send)
        elif scope["type"] == "websocket":
            await self._pass_socket(HTTPConnection(scope), receive, send)
        elif (response := await self._own_response(Request(scope, receive))) is None:
            await self._app(scope, receive, _with_headers(send))
        else:
            # Closing keeps the server from taking in the rest of a refused upload.
            response.headers.update({"Cache-Control": "no-store", "Connection": "close"})
            await response(scope, receive, _with_headers(send))

    async def _own_response(self, request: Request) -> Response | None:
        """None for a request that may go on."""
        if not self._is_ours(request):
            return PlainTextResponse(_STRANGE_ADDRESS, 403)
        if self._form is None:
            return None
        path = request.scope["path"]
        if path == self._site.base + SIGN_IN:
            return await self._form.sign_in(request)
        if path == self._site.base + SIGN_OUT and request.method == "POST":
            return self._form.sign_out(request)
        if self._is_admitted(request):
            return None
        if request.method == "GET" and "text/html" in request.headers.get("accept", ""):
            return self._form.redirect(request)
        return PlainTextResponse("Sign in first.", 401)

    async def _pass_socket(self, connection: HTTPConnection, receive: Receive, send: Send) -> None:
        close = {"type": "websocket.close", "code": _POLICY_VIOLATION}
        if not (self._is_ours(connection) and self._is_admitted(connection)):
            await send(close)
            return

        async def receive_while_admitted() -> Message:
            """A tab that is still open ends with its sign-in."""
            message = await receive()
            if message["type"] != "websocket.receive" or self._is_admitted(connection):
                return message
            await send(close)
            return {"type": "websocket.disconnect", "code": _POLICY_VIOLATION}

        await self._app(connection.scope, receive_while_admitted, send)

    def _is_ours(self, connection: HTTPConnection) -> bool:
        host, origin = connection.headers.get("host", ""), connection.headers.get("origin")
        return self._site.answers_to(host) and (
            origin is None or self._site.is_own_page(origin, host)
        )

    def _is_admitted(self, connection: HTTPConnection) -> bool:
        return self._tickets is None or self._tickets.admit(connection.cookies.values())


def _with_headers(send: Send) -> Send:
    async def send_with_headers(message: Message) -> None:
        if message["type"] == "http.response.start":
            headers = MutableHeaders(scope=message)
            headers.update(_ALWAYS)
            # A proxy's cache must not hand a download to someone who has not signed in.
            caching = headers.get("Cache-Control", "private, no-cache")
            headers["Cache-Control"] = caching.replace("public", "private")
        await send(message)

    return send_with_headers
