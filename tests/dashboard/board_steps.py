"""What a planner does on the board, as steps for tests in a real browser.

Steps are named as the board names them, such as "J1 step 2" or "P104 lot 2 step 30".
"""

import json
import re

from shoptwin.dashboard.board import component
from shoptwin.dashboard.board.desk import Desk
from shoptwin.dashboard.board.drawing import drawing_of
from shoptwin.dashboard.board.status import status_of
from shoptwin.dashboard.board.unsaved import UnsavedChanges
from shoptwin.reporting.view import View
from tests.dashboard.browsing import expect, settled

_MOST_ZOOMS = 8
# In place of Streamlit. It keeps the board's requests, and the clean-up that each answer returns.
_HOST = """
Object.assign(window, { requests: [], cleanUps: [] });
window.answer = (text) => {
  const { status, ...rest } = JSON.parse(text);
  const heard = requests.at(-1)?.id;
  const data = new TextEncoder().encode(JSON.stringify({ ...rest, status: { ...status, heard } }));
  const setStateValue = (_, request) => requests.push(request);
  cleanUps.push(render({ parentElement: document.body, data, setStateValue }));
};
"""


def open_board_alone(page):
    """The board without a server, so that a test decides what it is told, and when."""
    page.set_content(component._asset("board.html"))
    page.add_style_tag(content=component._asset("board.css"))
    page.add_script_tag(content=component._script() + _HOST, type="module")
    page.wait_for_function("() => 'answer' in window")


def answer_with(page, plan, /, **status):
    view = View(plan, 0)
    drawing = drawing_of(view)
    status = status_of(Desk(), UnsavedChanges(view), drawing, None, None) | status
    data = {"key": drawing.key, "status": status, "drawing": json.loads(drawing.content)}
    page.evaluate("(text) => answer(text)", json.dumps(data))


def board_ready(page):
    """Wait until the board is drawn, and has the answer to its last command."""
    expect(page.locator(".board")).to_have_attribute("aria-busy", "false")
    settled(page)


def board_note(page):
    """The line with the cost of a change, or the reason why it was refused."""
    return page.locator(".board .note")


def board_panel(page):
    return page.get_by_role("complementary", name="Details")


def row_labels(page):
    return page.locator(".board .labels div")


def press_on_board(page, name):
    """A button such as "Worker", "Undo", "Unpin" or "Keep as a new plan"."""
    board_ready(page)
    page.locator(".board").get_by_role("button", name=name, exact=True).click()
    board_ready(page)


def find_order(page, order):
    board_ready(page)
    search = page.get_by_role("combobox", name="Find an order")
    search.fill(order)
    search.press("Enter")
    expect(board_panel(page).locator("h3")).to_contain_text(order)


def select_step(page, order, step=None):
    """Returns the box of its bar on the screen. Without `step`, it is the order's first."""
    path = board_panel(page).locator(".path")
    named = re.compile(rf"^{re.escape(step or '')}( \(|$)")
    if not (step and path.get_by_title(named).count()):
        find_order(page, order)
    (path.get_by_title(named) if step else path.get_by_role("button")).first.click()
    expect(board_panel(page).locator(".why")).not_to_contain_text("Asking")
    return selected_box(page)


def selected_box(page):
    # The board paints in the frame after a change.
    page.evaluate("new Promise(requestAnimationFrame)")
    return page.locator(".board .selected").bounding_box()


def hold_step(page, order, step=None, *, row=None, lengths=0):
    """Drag a step to the row with this id, and later by so many of its own lengths. Keep hold."""
    box = select_step(page, order, step)
    field = page.locator(".board .field").bounding_box()
    # Near an edge the board would scroll, and the step go further than asked.
    for _ in range(_MOST_ZOOMS):
        if 20 < box["x"] + (lengths + 0.5) * box["width"] - field["x"] < field["width"] - 20:
            break
        page.keyboard.press("-")
        box = selected_box(page)
    x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    page.mouse.move(x, y)
    page.mouse.down()
    if row is not None:
        label = row_labels(page).filter(has_text=re.compile(rf"^{re.escape(row)}( \(|$)"))
        target = label.bounding_box()
        y = target["y"] + target["height"] / 2
    page.mouse.move(x + lengths * box["width"], y, steps=3)


def drag_step(page, order, step=None, *, row=None, lengths=0):
    """The same, and let go. Returns what the board says of it."""
    hold_step(page, order, step, row=row, lengths=lengths)
    page.mouse.up()
    board_ready(page)
    return board_note(page).inner_text()


def pin_by_form(page, order, step=None, **fields):
    """`machine` and `worker` as the form lists them, and `start` like "2026-05-11T08:00" or ""."""
    select_step(page, order, step)
    form = page.get_by_role("form", name="Pin this step")
    if not form.is_visible():
        board_panel(page).locator("summary").click()
    for name, value in fields.items():
        field = form.get_by_label(name.capitalize())
        field.fill(value) if name == "start" else field.select_option(label=value)
    form.get_by_role("button").first.click()
    board_ready(page)
    return board_note(page).inner_text()


def keep_changes(page):
    """Returns the title of the new plan, which is then the open one."""
    press_on_board(page, "Keep as a new plan")
    expect(board_note(page)).to_contain_text("Kept as the plan")
    return re.search(r'"(.+)"', board_note(page).inner_text())[1]


def listed_pins(page):
    board_ready(page)
    if board_panel(page).locator(".pin-list").count() == 0:
        page.locator(".board .pins").click()
    return board_panel(page).locator(".pin-list li > :first-child").all_inner_texts()
