"""The sign-in that stands before every page when a password is set."""

import threading
import time

import streamlit as st

from shoptwin.dashboard.access import is_password, needs_password
from shoptwin.dashboard.app.ui import show
from shoptwin.reporting.markup import asset, notice

# One guess at a time for the whole server, however many tabs someone opens.
_guessing = threading.Lock()
_SECONDS_AFTER_A_WRONG_GUESS = 1


def admitted() -> bool:
    address = st.get_option("server.address") or ""
    return not needs_password(address) or st.session_state.get("signed in", False)


def show_sign_in() -> None:
    _, middle, _ = st.columns(3)
    with middle, st.form("sign in"):
        st.image(str(asset("logo.svg")))
        attempt = st.text_input("Password", type="password", autocomplete="current-password")
        if not st.form_submit_button("Sign in", type="primary"):
            return
        with _guessing:
            right = is_password(attempt)
            time.sleep(0 if right else _SECONDS_AFTER_A_WRONG_GUESS)
        if right:
            st.session_state["signed in"] = True
            st.rerun()
        show(notice("That is not the password.", tone="bad"))
