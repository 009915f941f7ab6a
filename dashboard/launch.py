"""Starting and ending the dashboard's server."""

import errno
import os
import signal
import socket
import sys
import threading
import webbrowser
from pathlib import Path
from typing import TYPE_CHECKING

from shoptwin.base.errors import InputError
from shoptwin.dashboard.access import needs_password
from shoptwin.dashboard.server.site import Site
from shoptwin.dashboard.shared import WORKSPACE_VARIABLE, activity_queue
from shoptwin.service.workspace import Workspace

# What is slow to import waits until it is needed, so that the server listens at once.
if TYPE_CHECKING:
    import uvicorn

SCRIPT = Path(__file__).parent / "app" / "main.py"


def prepare(folder: str | Path, site: Site) -> Workspace:
    """Refuse what cannot work, before anything listens."""
    needs_password(site.address, site.public_url)
    _listen(site).close()
    return Workspace.open(folder)


def _listen(site: Site) -> socket.socket:
    family = socket.AF_INET6 if ":" in site.address else socket.AF_INET
    both = site.address == "::" and socket.has_dualstack_ipv6()
    try:
        return socket.create_server((site.address, site.port), family=family, dualstack_ipv6=both)
    except OSError as error:
        taken = error.errno == errno.EADDRINUSE
        cause = "it is in use. Choose another with --port" if taken else error.strerror
        place = f"port {site.port} of {site.address}"
        raise InputError(f"Cannot listen on {place}: {cause}.") from error


def serve(workspace: Workspace, site: Site, *, open_browser: bool = False) -> None:
    """Run until Ctrl-C. Running searches then stop and save what they have."""
    os.environ[WORKSPACE_VARIABLE] = str(workspace.root)
    with _listen(site) as listener:
        if open_browser:
            _open_browser(site.url)
        server = _server(workspace, site)
        # The server raises the signal that ended it once more, which must not cut the saving short.
        for ending in (signal.SIGINT, signal.SIGTERM):
            signal.signal(ending, lambda *_: setattr(server, "should_exit", True))
        try:
            server.run([listener])
        finally:
            activity_queue().close()


def _server(workspace: Workspace, site: Site) -> "uvicorn.Server":
    import uvicorn

    from shoptwin.dashboard.server.front_end import FrontEnd
    from shoptwin.dashboard.server.guard import Guard
    from shoptwin.dashboard.server.pages import LARGEST_UPLOAD_MB, Pages
    from shoptwin.dashboard.server.tickets import TICKETS

    app = FrontEnd(Pages(SCRIPT, workspace, site), workspace, site.base)
    tickets = TICKETS if needs_password(site.address, site.public_url) else None
    config = uvicorn.Config(
        Guard(app, site, tickets),
        ws="websockets-sansio",
        ws_max_size=LARGEST_UPLOAD_MB << 20,
        ws_per_message_deflate=False,
        # A page that computes for long must not be taken for a lost connection.
        ws_ping_timeout=60,
        proxy_headers=bool(site.proxies),
        forwarded_allow_ips=list(site.proxies),
        server_header=False,
        log_level="warning",
        timeout_graceful_shutdown=5,
    )
    return uvicorn.Server(config)


def _open_browser(url: str) -> None:
    """Without a screen, a text browser would take over the terminal."""
    if sys.platform != "linux" or {"DISPLAY", "WAYLAND_DISPLAY"} & os.environ.keys():
        threading.Thread(target=webbrowser.open, args=(url,), daemon=True).start()
