"""The board as a Streamlit component. Its script travels with the page, and needs no route."""

import json
import re
from functools import cache
from importlib.resources import files
from typing import Any

import streamlit as st

from shoptwin.dashboard.board.drawing import Drawing
from shoptwin.dashboard.board.request import Request, request_from

_KEY = "board"
_ASSETS = files("shoptwin.dashboard.board") / "assets"
_IMPORT = re.compile(r'^import \{[^}]*\} from "\./([\w.]+)";\n', re.MULTILINE)


def latest_request() -> Request:
    return request_from((st.session_state.get(_KEY) or {}).get("request"))


def show_board(drawing: Drawing, status: dict[str, Any], request: Request) -> None:
    """The drawing runs to megabytes, so it is left out if the browser has it."""
    status = status | {"heard": request.id}
    content = "null" if request.has == drawing.key else drawing.content
    data = f'{{"key":"{drawing.key}","status":{json.dumps(status)},"drawing":{content}}}'
    _component()(key=_KEY, data=data.encode(), on_request_change=lambda: None)


@cache
def _component() -> Any:
    return st.components.v2.component(
        "shoptwin_board", html=_asset("board.html"), css=_asset("board.css"), js=_script()
    )


def _script() -> str:
    """Streamlit takes one module, so the files are joined, each after those that it imports."""
    joined: dict[str, str] = {}

    def add(name: str) -> None:
        if name not in joined:
            source = _asset(name)
            for imported in _IMPORT.findall(source):
                add(imported)
            joined[name] = _IMPORT.sub("", source)

    add("main.js")
    return "\n".join(joined.values())


def _asset(name: str) -> str:
    return (_ASSETS / name).read_text(encoding="utf-8")
