"""What the server's start and all its visitors share: the workspace and the queue of long work."""

from functools import cache
from typing import TYPE_CHECKING

# Slow to import, and the server should listen at once.
if TYPE_CHECKING:
    from shoptwin.service.activities import ActivityQueue

WORKSPACE_VARIABLE = "SHOPTWIN_WORKSPACE"


@cache
def activity_queue() -> "ActivityQueue":
    """The one queue of this server, which all visitors share."""
    from shoptwin.optimizer.request import usable_cores
    from shoptwin.service.activities import ActivityQueue

    return ActivityQueue(usable_cores())
