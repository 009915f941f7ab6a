"""The pages' side of the sign-in. The server's guard asks for the password, before any page."""

import streamlit as st
from markupsafe import Markup

from shoptwin.dashboard.access import needs_password
from shoptwin.dashboard.app.common.ui import show
from shoptwin.dashboard.server.sign_in import SIGN_OUT
from shoptwin.dashboard.server.tickets import TICKETS
from shoptwin.reporting.markup import notice

_LINK_LOOK = "all: unset; cursor: pointer; outline: revert; text-decoration: underline"


def admitted() -> bool:
    """Checked here too, so that pages started without the guard show nothing."""
    return not _has_password() or TICKETS.admit(st.context.cookies.values())


def show_sign_in() -> None:
    text = "You are not signed in. Start the server with shoptwin dashboard, and reload this page."
    show(notice(text, tone="bad"))


def show_sign_out() -> None:
    if TICKETS.admit(st.context.cookies.values()):
        form = (
            '<form class="tw-hint" method="post" action="{}">'
            '<button style="{}">Sign out</button></form>'
        )
        with st.sidebar:
            show(Markup(form).format(f".{SIGN_OUT}", _LINK_LOOK))


def _has_password() -> bool:
    return needs_password(st.get_option("server.address") or "")
