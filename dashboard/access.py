"""Who may open the dashboard."""

import hmac
import ipaddress
import os

from shoptwin.base.errors import InputError

PASSWORD_VARIABLE = "SHOPTWIN_PASSWORD"


def is_local(address: str) -> bool:
    """Whether only this computer can reach the address."""
    try:
        return ipaddress.ip_address(address).is_loopback
    except ValueError:
        return address == "localhost"


def needs_password(address: str, public_url: str = "") -> bool:
    """Whether visitors must sign in. Refuses an address that others reach if none is set."""
    if os.environ.get(PASSWORD_VARIABLE, "").strip():
        return True
    if is_local(address) and not public_url:
        return False
    instead = "leave out --public-url" if public_url else "listen on 127.0.0.1"
    raise InputError(
        f"Other computers can reach {public_url or address or 'this server'}, so the dashboard "
        f"needs a password. Set the environment variable {PASSWORD_VARIABLE}, or {instead}."
    )


def is_password(attempt: str) -> bool:
    password = os.environ.get(PASSWORD_VARIABLE, "")
    typed, right = (text.encode(errors="surrogatepass") for text in (attempt, password))
    return bool(password) and hmac.compare_digest(typed, right)
