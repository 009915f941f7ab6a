"""Starting the Streamlit server with settings that keep it private."""

import errno
import os
import socket
import sys
import threading
import time
import webbrowser
from functools import cache
from pathlib import Path
from typing import Any

from shoptwin.base.errors import InputError
from shoptwin.dashboard.access import is_local, needs_password
from shoptwin.dashboard.activities import ActivityQueue
from shoptwin.dashboard.workspace import Workspace
from shoptwin.optimizer.request import usable_cores
from shoptwin.reporting import theme

WORKSPACE_VARIABLE = "SHOPTWIN_WORKSPACE"
SCRIPT = Path(__file__).parent / "app" / "main.py"
_LARGEST_UPLOAD_MB = 50
_OWN_ADDRESS = {"0.0.0.0": "127.0.0.1", "::": "::1"}


@cache
def activity_queue() -> ActivityQueue:
    """The one queue of this server, which all visitors share."""
    return ActivityQueue(usable_cores())


def settings(address: str, port: int) -> dict[str, Any]:
    """Streamlit's options. They win over its own configuration files."""
    return {
        "server.address": address,
        "server.port": port,
        "server.headless": True,
        # A web page elsewhere could otherwise reach a local server under a name of its own.
        "server.allowedHosts": ["localhost", "127.0.0.1", address] if is_local(address) else [],
        "server.enableCORS": True,
        "server.enableXsrfProtection": True,
        "server.enableStaticServing": False,
        "server.enableAgentApi": False,
        "server.fileWatcherType": "none",
        "server.maxUploadSize": _LARGEST_UPLOAD_MB,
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


def prepare(folder: str | Path, address: str, port: int) -> Workspace:
    """Refuse what cannot work, before anything listens."""
    needs_password(address)
    family = socket.AF_INET6 if ":" in address else socket.AF_INET
    try:
        socket.create_server((address, port), family=family).close()
    except OSError as error:
        taken = error.errno == errno.EADDRINUSE
        cause = "it is in use. Choose another with --port" if taken else error.strerror
        raise InputError(f"Cannot listen on port {port} of {address}: {cause}.") from error
    return Workspace.open(folder)


def url(address: str, port: int) -> str:
    host = _OWN_ADDRESS.get(address, address)
    return f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"


def open_browser_soon(address: str, port: int) -> None:
    """Open the dashboard once it listens. Without a screen, a text browser would take over."""

    def wait_and_open() -> None:
        for _ in range(300):
            try:
                socket.create_connection((_OWN_ADDRESS.get(address, address), port), 1).close()
            except OSError:
                time.sleep(0.2)
            else:
                webbrowser.open(url(address, port))
                return

    if sys.platform != "linux" or {"DISPLAY", "WAYLAND_DISPLAY"} & os.environ.keys():
        threading.Thread(target=wait_and_open, daemon=True).start()


def serve(workspace: Workspace, address: str, port: int) -> None:
    """Run until Ctrl-C. Running searches then stop and save what they have."""
    from streamlit import net_util
    from streamlit.web import bootstrap

    # Streamlit would ask the internet for this computer's address to vet a foreign origin.
    net_util.get_external_ip = net_util.get_internal_ip = lambda: None  # type: ignore[assignment]
    os.environ[WORKSPACE_VARIABLE] = str(workspace.root)
    options = settings(address, port)
    bootstrap.load_config_options(options)
    try:
        bootstrap.run(str(SCRIPT), False, [], options)
    finally:
        activity_queue().close()
