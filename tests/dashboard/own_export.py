"""An export with headers that shoptwin does not know, and the steps that map it in a browser."""

from tests.dashboard.browsing import expect, press, settled, upload

# Times are hours per 100 pieces: 6 + 9 + 2 + 4 = 21 h of work.
EXPORT = b"""Ticket,Op,Cell,Norm,Pcs ordered,Due,Queue
P101,10,Saw,2,300,2027-01-12,4
P101,20,Mill,3,300,2027-01-12,4
P102,10,Saw,1,200,2027-01-13,4
P102,20,Mill,2,200,2027-01-13,4
"""
_WATCH_FOR_A_RUN = """() => {
    window.ran = false;
    new MutationObserver((_, watcher) => { window.ran = true; watcher.disconnect(); }).observe(
        document.querySelector('[data-test-script-state]'),
        {attributeFilter: ['data-test-script-state']});
}"""


def choose(page, label, option):
    """Picks from a drop-down, and waits for the page that follows."""
    settled(page)
    page.evaluate(_WATCH_FOR_A_RUN)
    page.get_by_role("combobox", name=label).fill(option)
    page.get_by_role("option", name=option, exact=True).click()
    page.wait_for_function("window.ran")
    settled(page)


def set_start(page, digits="202701110600"):
    settled(page)
    page.get_by_test_id("stDateTimeInput").get_by_role("spinbutton").first.click()
    page.keyboard.type(digits)
    page.keyboard.press("Enter")


def map_export(page, name="week-2.csv"):
    """From the Data page to a saved shop of the orders P101 and P102, with 21 h of work."""
    verdict = page.locator(".tw-answer")
    upload(page, name, EXPORT)
    expect(verdict).to_contain_text("questions to answer")
    for title, column in {"Job": "A (Ticket)", "Machine": "C (Cell)", "Time": "D (Norm)"}.items():
        choose(page, f"Column for {title}", column)
    choose(page, "Unit of column D", "hours")
    choose(page, "Basis of column D", "per 100 pieces")
    choose(page, "Column E is read as", "Quantity")
    expect(page.get_by_text("When does the plan begin?")).to_be_visible()
    set_start(page)
    expect(verdict).to_contain_text("Work in all: 21.0 h.")
    press(page, "Save the shop")
    expect(page.get_by_text("and ready to plan")).to_be_visible()
