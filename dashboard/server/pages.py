"""The Streamlit app, with settings that keep it private. It loads while the server listens."""

import asyncio
import gc
import logging
import sys
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any

from starlette.responses import PlainTextResponse
from starlette.types import Receive, Scope, Send

from shoptwin.dashboard.server.site import Site
from shoptwin.service.workspace import Workspace

if TYPE_CHECKING:
    from streamlit import App

LARGEST_UPLOAD_MB = 50
_NOT_LOADED = "The dashboard could not be loaded. The details are in the server's log."
_log = logging.getLogger(__name__)


def settings(site: Site) -> dict[str, Any]:
    """Streamlit's options. They win over its own configuration files."""
    from shoptwin.reporting import theme

    return {
        "server.address": site.address,
        "server.port": site.port,
        "server.baseUrlPath": site.base,
        "server.headless": True,
        # The guard checks the host, on every route.
        "server.allowedHosts": [],
        "server.corsAllowedOrigins": [site.public_origin] if site.public_origin else [],
        "server.enableCORS": True,
        "server.enableXsrfProtection": True,
        "server.enableStaticServing": False,
        "server.enableAgentApi": False,
        "server.fileWatcherType": "none",
        "server.maxUploadSize": LARGEST_UPLOAD_MB,
        "browser.gatherUsageStats": False,
        "global.developmentMode": False,
        "client.showErrorDetails": "none",
        "client.showErrorLinks": False,
        "client.toolbarMode": "minimal",
        "logger.hideWelcomeMessage": True,
        "logger.level": "warning",
        "logger.enableRich": False,
        "runner.magicEnabled": False,
        "runner.postScriptGC": False,
        "theme.base": "light",
        "theme.primaryColor": theme.PROCESSING,
        "theme.textColor": theme.INK,
        "theme.secondaryBackgroundColor": theme.PANEL,
        "theme.borderColor": theme.CLOSED,
        "theme.showWidgetBorder": True,
        "theme.baseFontSize": 15,
    }


class Pages:
    """An ASGI app whose requests wait until Streamlit is ready."""

    def __init__(self, script: Path, workspace: Workspace, site: Site) -> None:
        self._script, self._workspace, self._site = script, workspace, site
        self._app: App | None = None
        self._tried = asyncio.Event()

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "lifespan":
            await self._live(receive, send)
            return
        await self._tried.wait()
        await (self._app or PlainTextResponse(_NOT_LOADED, 500))(scope, receive, send)

    async def _live(self, receive: Receive, send: Send) -> None:
        await receive()
        await send({"type": "lifespan.startup.complete"})
        try:
            app = await asyncio.to_thread(self._load)
            async with app.lifespan()(app):
                self._app = app
                self._tried.set()
                await receive()
        except Exception:
            _log.exception("The dashboard could not be loaded.")
            self._tried.set()
            await receive()
        await send({"type": "lifespan.shutdown.complete"})

    def _load(self) -> "App":
        interval = sys.getswitchinterval()
        # Or each of the hundred files that the browser asks for meanwhile would wait its turn.
        sys.setswitchinterval(interval / 10)
        gc.disable()
        try:
            app = _streamlit_app(self._script, self._site)
            # By name, as the pages import the launcher, which imports this.
            import_module("shoptwin.dashboard.app.shell")
            # Modules stay for good, so the search for garbage can skip them.
            gc.freeze()
            # What is wrong with a plan is for its page to say.
            with suppress(Exception):
                _replay_newest_plan(self._workspace)
        finally:
            gc.enable()
            sys.setswitchinterval(interval)
        return app


def _streamlit_app(script: Path, site: Site) -> "App":
    from streamlit import App, net_util
    from streamlit.components.v2 import manifest_scanner
    from streamlit.web import bootstrap

    # Streamlit would ask the internet for this computer's address to vet a foreign origin.
    net_util.get_external_ip = net_util.get_internal_ip = lambda: None  # type: ignore[assignment]
    # It would also read every installed package's metadata, for components that no page uses.
    manifest_scanner.scan_component_manifests = lambda *_, **__: []
    bootstrap.load_config_options(settings(site))
    app = App(script)
    # This makes the runtime, with which pages register their components as they are imported.
    app.lifespan()
    return app


def _replay_newest_plan(workspace: Workspace) -> None:
    """The first page shows it, and then finds it in the library's cache."""
    from shoptwin.service import library

    for name in workspace.files("plan")[:1]:
        pick = library.load_plan(workspace, name).run.recommended_index
        _ = library.load_view(workspace, name, pick).why_finish
