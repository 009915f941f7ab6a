"""How a sheet is dressed in a workbook."""

from dataclasses import dataclass

from shoptwin.formats.tables.reading.spec import Spec


@dataclass(frozen=True)
class Look:
    """How a sheet looks in a workbook. `spec` gives the columns their formats and notes.

    With `grouped`, each run of equal first cells is ruled off and printed on pages of its own.
    """

    spec: Spec | None = None
    grouped: bool = False
    hidden: str | None = None
