"""Where the dashboard listens, and under which address people reach it."""

import ipaddress
import re
from collections.abc import Sequence
from dataclasses import dataclass
from urllib.parse import urlsplit

from shoptwin.base.errors import InputError
from shoptwin.dashboard.access import is_local

_OWN_ADDRESS = {"": "127.0.0.1", "0.0.0.0": "127.0.0.1", "::": "::1"}
_USUAL_PORT = {"http": 80, "https": 443}
_THIS_COMPUTER = ("127.0.0.1", "::1")


@dataclass(frozen=True)
class Site:
    """`public_origin` is like "https://plan.example.com", and `base` like "/planning" or "".

    Only the `proxies` are believed when they say whose request they pass on.
    """

    address: str
    port: int
    public_origin: str = ""
    base: str = ""
    proxies: tuple[str, ...] = ()

    @property
    def own_address(self) -> str:
        """How this computer reaches the server."""
        return _OWN_ADDRESS.get(self.address, self.address)

    @property
    def url(self) -> str:
        return f"http://{_bracketed(self.own_address)}:{self.port}{self.base}"

    @property
    def public_url(self) -> str:
        return self.public_origin and self.public_origin + self.base

    def answers_to(self, host: str) -> bool:
        """A web page elsewhere could otherwise reach a local server under a name of its own."""
        if not is_local(self.address):
            return True
        try:
            name = urlsplit(f"//{host}").hostname or ""
        except ValueError:
            return False
        return is_local(name) or name == urlsplit(self.public_origin).hostname

    def is_own_page(self, origin: str, host: str) -> bool:
        """Whether a request was made by one of the dashboard's pages, and not another site's."""
        own = {self.public_origin, f"http://{host}", f"https://{host}"} - {""}
        return origin.lower() in map(str.lower, own)


def site_of(
    address: str, port: int, public_url: str | None = None, proxies: Sequence[str] = ()
) -> Site:
    if public_url is None:
        if proxies:
            raise InputError("--proxy needs --public-url, the address that the proxy answers at.")
        return Site(address, port)
    origin, base = _split(public_url)
    return Site(address, port, origin, base, (*_THIS_COMPUTER, *map(_network, proxies)))


def _split(url: str) -> tuple[str, str]:
    """The origin as browsers write it, and the path."""
    refusal = InputError(
        f"--public-url {url}: must be the address that people type, like https://plan.example.com "
        "or https://example.com/planning, with no user name, ? or #."
    )
    try:
        parts = urlsplit(url.strip())
        host, port = (parts.hostname or "").encode("idna").decode(), parts.port
    except ValueError as error:
        raise refusal from error
    base = parts.path.rstrip("/")
    if (
        parts.scheme not in _USUAL_PORT
        or not re.fullmatch(r"[\w.:-]+", host)
        or not re.fullmatch(r"(/\w[\w.~-]*)*", base, re.ASCII)
        or re.search("[@?#]", url)
    ):
        raise refusal
    shown_port = "" if port in (None, _USUAL_PORT[parts.scheme]) else f":{port}"
    return f"{parts.scheme}://{_bracketed(host)}{shown_port}", base


def _network(proxy: str) -> str:
    try:
        return str(ipaddress.ip_network(proxy))
    except ValueError as error:
        cause = "must be an IP address like 10.0.0.5, or a network like 10.0.0.0/24."
        raise InputError(f"--proxy {proxy}: {cause}") from error


def _bracketed(host: str) -> str:
    return f"[{host}]" if ":" in host else host
