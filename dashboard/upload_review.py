"""Uploaded tables while the planner checks how they are read, and the answers kept from before."""

import threading
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from shoptwin.base.errors import InputError
from shoptwin.base.remarks import Remarks
from shoptwin.dashboard.transfer import Upload
from shoptwin.formats.mapping import TableMapping, mapping_of, write_mapping
from shoptwin.formats.tables.reading.advice import without_flags
from shoptwin.formats.tables.review.answers import Answer, all_headers, fitted
from shoptwin.formats.tables.review.trial import Trial, try_reading
from shoptwin.formats.tables.schedules.read import hold_a_schedule
from shoptwin.formats.tables.sheet import Sheet
from shoptwin.reporting.content.load import load_of
from shoptwin.service.library import title
from shoptwin.service.workspace import Workspace

# The share of all their headers that two exports must have in common to be of one kind.
_ALIKE = 0.8
_LIKE_A_SCHEDULE = (
    "This table has starts and ends, like a schedule. Here it is read as a shop to plan anew; to "
    'replay its times, use "Check an outside schedule".'
)


class UploadReview:
    """`answers` names the saved answers in use, and `absent` what they speak of in vain."""

    def __init__(
        self, workspace: Workspace, files: Sequence[Upload], sheets: list[Sheet], said: list[str]
    ) -> None:
        self._workspace, self._sheets = workspace, sheets
        self._stem = None if len(files) > 1 else files[0].stem
        self.trial: Trial
        self._about_files = [*said, _LIKE_A_SCHEDULE] if hold_a_schedule(sheets) else list(said)
        self.source = "the upload" if len(files) > 1 else files[0].file_name
        self.answers: str | None = None
        self.absent: list[str] = []
        # The name of the sheet that the planner is looking at.
        self.shown = ""
        self._as_saved = TableMapping()
        # A click starts a new run of the page while the last may still be reading.
        self._answering = threading.Lock()
        self._read(TableMapping())
        self._headers = all_headers(self.trial)
        self._use_latest_alike()

    @property
    def title(self) -> str:
        return self._stem or (self.trial.shop and self.trial.shop.name) or "tables"

    def answer(self, answer: Answer) -> None:
        with self._answering:
            self._read(answer(self.trial))

    def _read(self, mapping: TableMapping) -> None:
        remarks = Remarks()
        trial = try_reading(self._sheets, self.source, mapping, remarks=remarks)
        self.trial, self.load = trial, load_of(trial.shop) if trial.shop else None
        self.remarks = list(dict.fromkeys([*self._about_files, *map(without_flags, remarks.said)]))

    def saved_answers(self) -> list[str]:
        return self._workspace.files("mapping")

    def use(self, name: str | None) -> None:
        """Saved answers, or none, in place of all given so far but the start."""
        saved = self._load(name) if name else TableMapping()
        mapping, absent = fitted(saved, self.trial)
        self.answer(lambda _: mapping)
        self.answers, self.absent, self._as_saved = name, absent, replace(mapping, start=None)

    def keep_answers(self) -> str | None:
        """The new file's name; None if nothing was answered that is not saved already."""
        mapping = replace(self.trial.mapping, start=None)
        if not mapping or mapping == self._as_saved:
            return None
        mapping = replace(mapping, made_for=tuple(sorted(self._headers)))
        return self._workspace.add("mappings", self.title, partial(write_mapping, mapping))

    def _load(self, name: str) -> TableMapping:
        with self._workspace.reading(name) as path:
            return mapping_of(file=path)

    def _use_latest_alike(self) -> None:
        for name in self.saved_answers():
            try:
                theirs = set(self._load(name).made_for)
                if theirs and len(theirs & self._headers) >= _ALIKE * len(theirs | self._headers):
                    self.use(name)
                    return
            except InputError as error:
                cause = error.faults[0].cause
                remark = f'The saved answers "{title(name)}" cannot be used: {cause}'
                self._about_files.append(remark)
                self.remarks.append(remark)
