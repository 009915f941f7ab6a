"""The flags and the progress display that studies share."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, fields
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Option

from shoptwin.cli.options import Search
from shoptwin.cli.printing.progress import progress
from shoptwin.cli.printing.terminal import note
from shoptwin.shop.display import count

if TYPE_CHECKING:
    from shoptwin.studies.runner import StudyStatus

Seeds = Annotated[
    int, Option("--seeds", metavar="N", min=1, help="Repeat each search with this many seeds.")
]
Scheduler = Annotated[
    str | None,
    Option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster, not on local cores."),
]
Folder = Annotated[
    Path | None,
    Option("--folder", metavar="FOLDER", help="Keep finished runs here, not in the user's cache."),
]
Fresh = Annotated[bool, Option("--fresh", help="Do every run anew, reusing none that was saved.")]


@dataclass(frozen=True)
class Study(Search):
    seeds: Seeds = 3
    scheduler: Scheduler = None
    folder: Folder = None
    fresh: Fresh = False

    def keywords(self) -> dict[str, Any]:
        from shoptwin.studies.searches import Budget

        given = dict(vars(self))
        budget = Budget(**{field.name: given.pop(field.name) for field in fields(Budget)})
        return given | {"budget": budget}


@contextmanager
def study_progress(title: str = "Study") -> Iterator[dict[str, Any]]:
    """Gives a study's `report` and `stop` keywords, and says afterwards what became of its runs."""
    seen: list[StudyStatus] = []
    with progress(title) as bar:

        def report(status: "StudyStatus") -> None:
            seen[:] = [status]
            bar.update(status.share, f"{status.done} of {status.total} runs")

        yield {"report": report, "stop": bar.stop}
    for last in seen:
        if last.reused:
            note(
                f"Reused {count(last.reused, 'saved run')} of {last.total}; --fresh does them anew."
            )
        if last.done < last.total:
            note(f"Stopped after {last.done} of {last.total} runs. The same command resumes.")
