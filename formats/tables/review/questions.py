"""The faults of a trial that an answer can mend, as questions with their answers."""

import re
from dataclasses import dataclass

from shoptwin.base.errors import Fault
from shoptwin.formats.tables.reading.advice import NEEDS_START, targets_in, without_flags
from shoptwin.formats.tables.reading.find_header_row import IGNORE
from shoptwin.formats.tables.review.answers import Answer, column_is, sheet_is
from shoptwin.formats.tables.review.columns import ColumnReading
from shoptwin.formats.tables.review.trial import SheetReading, Trial
from shoptwin.formats.tables.shops.specs import ROUTINGS

_HOLDS = {"Job": "the order or job", "Machine": "the machine", "Time": "the time"}


@dataclass(frozen=True)
class Question:
    """`label` holds none of the planner's words."""

    label: str
    text: str
    answers: dict[str, Answer]


@dataclass(frozen=True)
class OpenPoints:
    """`faults` are those that are left to mend in the file itself."""

    questions: list[Question]
    needs_start: bool
    faults: list[Fault]


def open_points(trial: Trial) -> OpenPoints:
    if trial.sheets[0].spec is not ROUTINGS:
        answers = {sheet.name: sheet_is(sheet.name, ROUTINGS.title) for sheet in trial.sheets}
        text = "Which sheet lists the steps of each job, with their machines and times?"
        return OpenPoints([Question("Sheet for Routings", text, answers)], False, [])
    questions = [each for sheet in trial.sheets for each in _about_sheet(trial, sheet)]
    needs_start, faults = False, []
    for fault in trial.faults:
        if any(_is_asked(sheet, fault) for sheet in trial.sheets):
            continue
        if NEEDS_START in fault.cause:
            needs_start = True
        elif question := _about_column(trial, fault):
            questions.append(question)
        else:
            cause = without_flags(fault.cause).replace("--time-unit says", "your answer is")
            faults.append(Fault(fault.place, cause))
    return OpenPoints(questions, needs_start, faults)


def _about_sheet(trial: Trial, sheet: SheetReading) -> list[Question]:
    if kind := sheet.likely_kind:
        answers = {each: sheet_is(sheet.name, each) for each in (kind, IGNORE)}
        return [Question(f"Sheet for {kind}", f'Is "{sheet.name}" the sheet {kind}?', answers)]
    where = f' of "{sheet.name}"' if len(trial.sheets) > 1 else ""
    return [
        Question(
            f"Column for {title}",
            f"Which column{where} holds {_HOLDS.get(title, title)}?",
            {_called(c): column_is(sheet.name, c.name, title) for c in sheet.columns if c.name},
        )
        for title in sheet.missing_columns
    ]


def _is_asked(sheet: SheetReading, fault: Fault) -> bool:
    if sheet.likely_kind:
        return fault.place == sheet.place
    in_sheet = fault.place.startswith(f"{sheet.place}, row ")
    return bool(sheet.missing_columns) and in_sheet and fault.cause.startswith("has no column")


def _about_column(trial: Trial, fault: Fault) -> Question | None:
    targets = targets_in(fault.cause)
    for sheet in trial.sheets if targets else ():
        at = re.match(re.escape(sheet.place) + r", row \d+, column ([A-Z]+)", fault.place)
        for column in sheet.columns:
            if at and column.account.letter == at[1] and column.name:
                where = f' of "{sheet.name}"' if len(trial.sheets) > 1 else ""
                return Question(
                    f"Answer for column {at[1]}",
                    f"Column {_called(column)}{where}: {without_flags(fault.cause)}",
                    {target: column_is(sheet.name, column.name, target) for target in targets},
                )
    return None


def _called(column: ColumnReading) -> str:
    return f"{column.account.letter} ({column.account.header})"
