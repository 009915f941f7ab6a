"""Streamlit's own page and scripts, served without importing it.

The browser then loads them while the server loads Streamlit and the newest plan.
"""

import re
from importlib.util import find_spec
from pathlib import Path

from starlette.requests import Request
from starlette.responses import HTMLResponse, Response
from starlette.types import ASGIApp, Receive, Scope, Send

from shoptwin.service.workspace import Workspace

_TYPES = {".js": "text/javascript", ".css": "text/css"}
# Each file's name holds a hash of its content.
_FOR_GOOD = {"Cache-Control": "private, immutable, max-age=31536000"}
# Streamlit would ask for these only when the first page is there. The charts' takes a second.
NEEDED_FOR_A_PLAN = ("PlotlyChart", "Html", "Selectbox", "NumberInput")
# A tab whose sign-in has ended would show only "Connection failed". A reload leads to the form.
_BACK_TO_SIGN_IN = """new PerformanceObserver((seen) => {
    if (seen.getEntries().some((request) => request.responseStatus === 401)) location.reload();
}).observe({type: "resource"});"""


class FrontEnd:
    """Whatever else is asked for goes to `app`."""

    def __init__(self, app: ASGIApp, workspace: Workspace, base: str) -> None:
        spec = find_spec("streamlit")
        assert spec and spec.origin
        folder = Path(spec.origin).with_name("static")
        self._app, self._workspace, self._folder = app, workspace, folder
        self._files = {
            f"{base}/{path.relative_to(folder).as_posix()}": path
            for suffix in _TYPES
            for path in folder.glob(f"static/*/*{suffix}")
        }
        self._pages = re.compile(re.escape(base) + r"/[\w-]*")

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        response = self._response(Request(scope)) if scope.get("method") == "GET" else None
        await (response or self._app)(scope, receive, send)

    def _response(self, request: Request) -> Response | None:
        path = request.scope["path"]
        if file := self._files.get(path):
            return Response(file.read_bytes(), headers=_FOR_GOOD, media_type=_TYPES[file.suffix])
        return HTMLResponse(self.page()) if self._pages.fullmatch(path) else None

    def page(self) -> str:
        names = NEEDED_FOR_A_PLAN if self._workspace.files("plan") else ()
        scripts = (path for name in names for path in self._folder.glob(f"static/js/{name}.*.js"))
        ours = "".join(f'import("./static/js/{path.name}");' for path in scripts) + _BACK_TO_SIGN_IN
        page = (self._folder / "index.html").read_text(encoding="utf-8")
        return page.replace("</body>", f'<script type="module">{ours}</script></body>')
