"""Remarks: what the owner of an input should know about how it was taken, though it is no fault."""

from collections.abc import Callable

from shoptwin.base.errors import Fault


class Remarks:
    """Collects each text once, in `said`. `show` gets it at once, as long work may follow."""

    def __init__(self, show: Callable[[str], None] | None = None) -> None:
        self._said: dict[str, None] = {}
        self._show = show

    @property
    def said(self) -> list[str]:
        return list(self._said)

    def add(self, remark: str | Fault) -> None:
        if (text := str(remark)) not in self._said:
            self._said[text] = None
            if self._show:
                self._show(text)


class _Unheard(Remarks):
    def add(self, remark: str | Fault) -> None:
        """Keeps nothing, so that one object can serve every caller."""


# For a trial, or for input whose remarks have been made before.
UNHEARD: Remarks = _Unheard()
