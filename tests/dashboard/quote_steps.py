"""What a planner does on the Quote page, as steps for tests in a real browser."""

from tests.dashboard.browsing import expect, go_to, settled


def quote_an_order(page, like, name, *, pieces=None, seconds=1):
    """Returns the sentence with the earliest date."""
    go_to(page, "Quote")
    orders = page.get_by_role("combobox", name="Made like order")
    orders.fill(like)
    page.get_by_role("option", name=like).first.click()
    typed = {"Name of the new order": name, "Search for (seconds)": seconds, "Pieces": pieces}
    for label, value in typed.items():
        if value is not None:
            field = page.get_by_label(label, exact=True)
            field.fill(str(value))
            field.blur()
    page.get_by_role("button", name="Find a date").click()
    sentence = page.locator(".tw-answer p", has_text=f"{name} (")
    expect(sentence).to_contain_text("can be done by")
    settled(page)
    return sentence.text_content()


def take_the_order(page, *, rushed=False):
    """Ends on the Overview of the new plan."""
    label = "Take it as a rush order" if rushed else "Take the order at this date"
    page.get_by_role("button", name=label).click()
    expect(page).to_have_title("Overview · shoptwin")
    settled(page)
