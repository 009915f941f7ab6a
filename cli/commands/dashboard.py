"""The `dashboard` command."""

from pathlib import Path
from typing import Annotated

import typer


def dashboard(
    folder: Annotated[
        Path, typer.Argument(help="The workspace of shops, plans and studies. Made if missing.")
    ] = Path("shoptwin-workspace"),
    port: Annotated[int, typer.Option(min=1, max=65535, help="The port to listen on.")] = 8501,
    address: Annotated[
        str,
        typer.Option(
            help="The address to listen on. One that other computers reach needs a password in "
            "the environment variable SHOPTWIN_PASSWORD."
        ),
    ] = "127.0.0.1",
    browser: Annotated[bool, typer.Option(help="Open the dashboard in a web browser.")] = True,
) -> None:
    """Open the managers' dashboard: upload, plan, study and approve in a browser."""
    from shoptwin.dashboard import launch

    workspace = launch.prepare(folder, address, port)
    typer.echo(f"The dashboard is starting at {launch.url(address, port)}. Ctrl-C ends it.")
    if browser:
        launch.open_browser_soon(address, port)
    launch.serve(workspace, address, port)
