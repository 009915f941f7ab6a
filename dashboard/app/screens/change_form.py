"""Putting together the changes that a what-if study compares."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from shoptwin.dashboard.app.common import session
from shoptwin.dashboard.app.common.ui import faults_shown, moment_input, show
from shoptwin.formats.overrides import with_overrides
from shoptwin.layouts.builtin import BUILTIN_LAYOUTS, builtin_layout
from shoptwin.reporting.markup import hint, notice
from shoptwin.reporting.wording import amount, when, with_unit
from shoptwin.service import library
from shoptwin.service.log import logged
from shoptwin.shop.compiled import compile_shop
from shoptwin.shop.display import count, resource_label
from shoptwin.shop.limits import MAX_AGVS
from shoptwin.shop.model import Shop
from shoptwin.studies.changes import apply_edits

# A change's name, and how to make the changed shop.
Change = tuple[str, Callable[[], Shop]]


def listed_changes(shop: Shop) -> dict[str, Shop]:
    """The changes that this tab has listed for the shop."""
    key = f"changes {session.shop_fingerprint()}"
    changes: dict[str, Shop] = st.session_state.setdefault(key, {})
    kinds = _kinds(shop)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        name, make = kinds[st.selectbox("Change", kinds, width=280)](shop)
        adding = st.button("Add to the list", disabled=not name)
    if adding:
        with faults_shown("This change cannot be made."):
            changes[name] = make()
    if not changes:
        show(hint("List one or more changes. Each is planned and set beside the shop as it is."))
        return changes
    show(notice("To be compared with the shop as it is:", changes))
    st.button("Clear the list", on_click=changes.clear, type="tertiary")
    return changes


def _kinds(shop: Shop) -> dict[str, Callable[[Shop], Change]]:
    kinds: dict[str, Callable[[Shop], Change]] = {
        "A machine is added": partial(_about_one, "add-machine", "Machine", "Another {}"),
        "A machine is lost": partial(_about_one, "lose-machine", "Machine", "Without {}"),
    }
    if shop.workers:
        kinds |= {
            "A worker is absent": partial(_about_one, "absent", "Worker", "{} absent"),
            "A worker is added": partial(_about_one, "add-worker", "Worker", "Another like {}"),
            "A worker learns a machine": _training,
            "Rests must be longer": partial(_rule, "min-rest", "Shortest rest"),
            "Work without a rest is limited": partial(_rule, "max-continuous-work", "Work limit"),
        }
    if shop.workers and shop.shifts:
        kinds["Handover is not allowed" if shop.rules.handover else "Handover is allowed"] = (
            _handover
        )
    if compile_shop(shop).tools:
        kinds["A tool is added"] = _tool
    kinds["Buffers have another size"] = _buffer
    if shop.layout:
        kinds["Another layout"] = _layout
        kinds["An AGV is out of service"] = _agv_down
    if shop.battery:
        kinds |= {
            "AGVs have another range": partial(_battery_time, "range", "Range", shop.battery.range),
            "Charging takes another time": partial(
                _battery_time, "charge-time", "Charge time", shop.battery.charge_time
            ),
            "Batteries keep another reserve": partial(_reserve, shop.battery.reserve),
            "Chargers are added or removed": _chargers,
        }
    elif shop.layout:
        kinds["AGVs have batteries"] = _batteries
    if shop.layout and not shop.layout.tracks and not shop.layout.shortest_routes:
        kinds["AGVs take the shortest routes"] = _shortest_routes
    return kinds | {"Another shop in the workspace": _other_shop}


def _edit(shop: Shop, *words: object) -> Callable[[], Shop]:
    return partial(apply_edits, shop, [list(map(str, words))], remarks=logged())


def _resource(shop: Shop, kind: str) -> str:
    names = shop.machine_by_id if kind == "Machine" else shop.worker_by_id
    return st.selectbox(kind, list(names), format_func=partial(resource_label, shop))


def _about_one(word: str, kind: str, name: str, shop: Shop) -> Change:
    resource = _resource(shop, kind)
    if word == "lose-machine":
        resource = shop.members[resource][-1]
    return name.format(resource_label(shop, resource)), _edit(shop, word, resource)


def _training(shop: Shop) -> Change:
    worker, machine = _resource(shop, "Worker"), _resource(shop, "Machine")
    name = f"{resource_label(shop, worker)} learns {resource_label(shop, machine)}"
    return name, _edit(shop, "train", worker, machine)


def _rule(word: str, label: str, shop: Shop) -> Change:
    longest = shop.rules.max_continuous_work or session.view().schedule.continuous_work or 1
    usual = shop.rules.min_rest * 2 if word == "min-rest" else longest
    time = st.number_input(with_unit(shop, label), 0.0, None, float(usual), 5.0, "%g")
    return f"{label} {amount(shop, time)}", _edit(shop, word, time)


def _handover(shop: Shop) -> Change:
    name, word = ("Without handover", "no") if shop.rules.handover else ("With handover", "yes")
    return name, _edit(shop, "handover", word)


def _tool(shop: Shop) -> Change:
    tool = st.selectbox("Tool", list(compile_shop(shop).tools))
    return f"Another {tool}", _edit(shop, "add-tool", tool)


def _buffer(shop: Shop) -> Change:
    label = partial(resource_label, shop)
    machine = st.selectbox("At", shop.machine_by_id, None, label, placeholder="Every machine")
    size = st.number_input("Lots that can wait", 0, None, None, placeholder="Any number")
    places = "unlimited" if size is None else size
    name = f"Buffer {places} at {label(machine) if machine else 'every machine'}"
    return name, _edit(shop, "buffer", *filter(None, [machine]), places)


def _layout(shop: Shop) -> Change:
    """A built-in layout, or that of a shop in the workspace; never a path that a user typed."""
    shops = session.workspace().files("shop")
    names = {name: name for name in BUILTIN_LAYOUTS}
    names |= {name: f"as in {library.title(name)}" for name in shops}
    name = st.selectbox("Layout", names, format_func=names.__getitem__)

    def make() -> Shop:
        if name not in shops:
            return with_overrides(shop, layout=builtin_layout(name))
        with session.workspace().reading(name) as path:
            return with_overrides(shop, layout=str(path), remarks=logged())

    return f"Layout {names[name]}", make


def _agv_down(shop: Shop) -> Change:
    agv, (begins, ends) = st.selectbox("AGV", shop.agv_ids, width=110), session.view().period
    since = moment_input(shop, "From", begins, f"down from {session.fingerprint()}")
    until = moment_input(shop, "Until", ends, f"down until {session.fingerprint()}")
    if since is None or until is None:
        return "", lambda: shop
    name = f"{agv} out from {when(shop, since)} to {when(shop, until)}"
    return name, _edit(shop, "agv-down", agv, since, until)


def _length(shop: Shop, label: str, usual: float | None) -> float | None:
    value = None if usual is None else float(usual)
    return st.number_input(with_unit(shop, label), 0.0, None, value, 10.0, "%g")


def _battery_time(word: str, label: str, usual: float, shop: Shop) -> Change:
    time = _length(shop, label, usual) or 0
    return f"{label} {amount(shop, time)}", _edit(shop, word, time)


def _reserve(usual: float, shop: Shop) -> Change:
    share = st.number_input("Reserve (% of a full charge)", 0.0, None, 100.0 * usual, 5.0, "%g")
    return f"Reserve {share:g}%", _edit(shop, "reserve", f"{share:g}%")


def _station(shop: Shop, label: str, usual: str) -> str:
    stations = shop.layout.stations if shop.layout else ()
    return st.selectbox(label, stations, stations.index(usual), partial(resource_label, shop))


def _chargers(shop: Shop) -> Change:
    now = dict(shop.battery.chargers if shop.battery else ())
    station = _station(shop, "At", next(iter(now)))
    places = st.number_input("Charging places", 0, MAX_AGVS, min(MAX_AGVS, now.get(station, 0) + 1))
    return f"{count(places, 'charger')} at {station}", _edit(shop, "chargers", station, places)


def _batteries(shop: Shop) -> Change:
    reach, charging = _length(shop, "Range", None), _length(shop, "Charge time", None)
    station = _station(shop, "Charger at", shop.layout.depot if shop.layout else "")
    if reach is None or charging is None:
        return "", lambda: shop
    edits = [["range", str(reach)], ["charge-time", str(charging)], ["chargers", station, "1"]]
    name = f"Range {amount(shop, reach)}, charged in {amount(shop, charging)} at {station}"
    return name, partial(apply_edits, shop, edits, remarks=logged())


def _shortest_routes(shop: Shop) -> Change:
    return "Shortest routes", _edit(shop, "shortest-routes")


def _other_shop(_: Shop) -> Change:
    workspace = session.workspace()
    name = st.selectbox("Shop", workspace.files("shop"), format_func=library.title)
    return name and f"Shop {library.title(name)}", partial(library.load_shop, workspace, name)
