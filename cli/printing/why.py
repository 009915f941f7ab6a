"""Why a run ends when it does, for people."""

from shoptwin.cli.printing.tables import print_table
from shoptwin.cli.printing.terminal import say
from shoptwin.reporting.content.cells import (
    Cell,
    Length,
    Moment,
    Share,
    Table,
)
from shoptwin.reporting.wording import task_label
from shoptwin.service.results.why import latest_first
from shoptwin.shop.display import job_label, moment, plain
from shoptwin.shop.model import Shop
from shoptwin.twin.run import Run
from shoptwin.twin.why import Link, Why

_LINKS_SHOWN = 30


def headline(run: Run, shown: Run, job: str | None, name: str) -> str:
    def ends(of: Run) -> str:
        return moment(run.shop, (of.finish.get(job) if job else of.makespan) or 0)

    text = f"{job_label(run.shop, job) if job else name} is done at {ends(run)}"
    if run.with_traffic is None:
        return f"{text}."
    explained = "explained below" if shown is run.with_traffic else "--traffic explains that"
    return f"{text}; with traffic at {ends(run.with_traffic)} ({explained})."


def print_why(run: Run, answer: Why) -> None:
    shop, total = run.shop, sum(answer.parts.values())
    say(plain(answer.bottleneck))
    parts = sorted(answer.parts.items(), key=lambda item: -item[1])
    rows = [(part, Length(shop, time), Share(time / total)) for part, time in parts]
    print_table(Table(("Part", "Time", "Share"), rows), "Where the time goes")
    links = answer.chain[-_LINKS_SHOWN:]
    cut = f", its last {len(links)} of {len(answer.chain)} links (--json has all)"
    print_table(
        Table(("From", "Takes", "Part", "Step"), [_row(shop, link) for link in links]),
        "The critical chain" + (cut if len(links) < len(answer.chain) else ""),
    )
    late = [
        (job_label(shop, job), Length(shop, run.lateness[job]), answer.late[job].bottleneck)
        for job in latest_first(run, answer)
    ]
    if late:
        print_table(Table(("Order", "Late by", "Why (--job has more)"), late), "Late orders")


def _row(shop: Shop, link: Link) -> tuple[Cell, ...]:
    task = None
    if link.job and link.op:
        task = task_label(shop, link.job, link.op, link.lot, trip=link.trip, empty=link.empty)
    part = f"{link.part}: {link.resource}" if link.resource else link.part
    return Moment(shop, link.start), Length(shop, link.end - link.start), part, task
