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
    public_url: Annotated[
        str | None,
        typer.Option(
            metavar="URL",
            help="Behind a proxy: the address that people type, like https://plan.example.com. "
            "It needs the password too.",
        ),
    ] = None,
    proxy: Annotated[
        list[str] | None,
        typer.Option(
            metavar="IP",
            help="The address of a proxy on another computer, which is then believed about who "
            "is visiting. Repeat it.",
        ),
    ] = None,
    browser: Annotated[bool, typer.Option(help="Open the dashboard in a web browser.")] = True,
) -> None:
    """Open the managers' dashboard: upload, plan, study and approve in a browser."""
    from shoptwin.dashboard import launch
    from shoptwin.dashboard.server.site import site_of

    site = site_of(address, port, public_url, proxy or ())
    workspace = launch.prepare(folder, site)
    public = f", for the proxy at {site.public_url}" if site.public_url else ""
    typer.echo(f"The dashboard is starting at {site.url}{public}. Ctrl-C ends it.")
    launch.serve(workspace, site, open_browser=browser)
