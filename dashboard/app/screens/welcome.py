"""What an empty workspace shows: the bundled examples, each one click from a plan."""

from functools import cache, partial

import streamlit as st

from shoptwin.dashboard.app.common import progress, session
from shoptwin.dashboard.app.common.ui import heading, show
from shoptwin.formats.by_extension import read_shop
from shoptwin.reporting.markup import answer, hint, paragraph
from shoptwin.reporting.summary import shop_line
from shoptwin.service import library
from shoptwin.service.actions import solve_action
from shoptwin.shop.compiled import compile_shop
from shoptwin.shop.examples import example_names, example_path
from shoptwin.shop.model import Shop
from shoptwin.shop.objectives import default_objective

_LONGEST_SEARCH = 20


def show_page() -> None:
    chosen = session.choice()
    if chosen.activities:
        return
    promise = "Plan your machines, people and AGVs together, and see what a faster finish costs."
    show(answer(promise, "Welcome to shoptwin"))
    heading("Start with an example", "One click plans it.")
    show_examples()
    heading(
        "Or bring your own shop", "Upload an export from your ERP system, or our Excel template."
    )
    st.button("Go to Data", on_click=setattr, args=(chosen, "next_page", "Data"))
    heading(
        "Or let a shop run by rules", "See today's practice or next year's demand, with no plan."
    )
    st.button("Go to Simulate", on_click=setattr, args=(chosen, "next_page", "Simulate"))


def show_examples() -> None:
    shops = examples()
    for column, (name, shop) in zip(st.columns(len(shops), border=True), shops, strict=True):
        with column:
            heading(name, shop_line(shop))
            show(paragraph(shop.description) if shop.description else hint("A bundled example."))
            st.space("stretch")
            if st.button(f"Plan {name}", type="primary"):
                choose_example(shop, name)
                seconds = min(_LONGEST_SEARCH, 1 + len(compile_shop(shop).steps) // 5)
                start_search(shop, name, default_objective(shop), seconds)


def choose_example(shop: Shop, name: str) -> None:
    workspace = session.workspace()
    saved = library.find_shop(workspace, shop, name)
    session.choice().shop = saved or library.add_shop(workspace, shop, name)


def start_search(shop: Shop, title: str, objective: str, seconds: float) -> None:
    action = partial(solve_action, session.workspace(), shop, title, objective, seconds)
    progress.start(f"Planning {title}", action, progress.Search(shop, objective))


@cache
def examples() -> list[tuple[str, Shop]]:
    """The largest first."""
    shops = [(name, read_shop(example_path(name))) for name in example_names()]
    return sorted(shops, key=lambda example: -len(example[1].jobs))
