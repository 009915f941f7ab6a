"""The features of a shop that bear on a search, and the lists of them that its parts support.

Every list names what a part can do, and never what it cannot. So a new rule, which is added to
`SUPPORTED` alone, turns each fast path off until that path has learnt it.
"""

from shoptwin.optimizer.records import Record
from shoptwin.shop.features import features_of
from shoptwin.shop.model import Shop

Features = frozenset[str]

# Two more that a stage adds: drives are booked on the tracks, and changes from a plan are counted.
TRAFFIC, OLD_PLAN = "traffic", "old plan"

# With these, a step needs its machine and nothing else.
MACHINES_ONLY = frozenset(
    {
        *("lots", "releases", "due dates", "weights"),
        *("progress", "fixed times", "outside steps", "machine groups"),
    }
)
WORKERS = frozenset({"workers", "per-worker times", "work limit"})
TRIPS = frozenset({"transport", "loading times", "return to depot"})
# With these, each task starts as soon as its lot and its resources are free.
PLAIN = MACHINES_ONLY | WORKERS | TRIPS | {"assemblies"}
SHIFTS = frozenset({"calendars", "handover"})
SETUPS = frozenset({"set-ups", "set-ups per step"})
FLEET = frozenset({"batteries", "absent AGVs"})
ROUTINGS = frozenset({"waits", "tools", "unattended time"})

# What the decoder knows, and with it any method that only decodes.
SUPPORTED = PLAIN | SHIFTS | SETUPS | FLEET | ROUTINGS | {"buffers", "pins"}
DECODED = SUPPORTED | {TRAFFIC, OLD_PLAN}

# The flags of `SIZES`. Where a feature has one, that tells whether it binds: a buffer that holds
# every lot does not, nor does a pin without a start.
FLAGS = {
    "transport": "has_layout",
    "assemblies": "has_assemblies",
    "calendars": "has_calendars",
    "handover": "has_handover",
    "set-ups": "has_setups",
    "set-ups per step": "has_step_setups",
    "waits": "has_waits",
    "tools": "has_tools",
    "unattended time": "has_unattended",
    "buffers": "has_buffers",
    "pins": "has_pins",
    "batteries": "has_batteries",
    "absent AGVs": "has_absences",
    TRAFFIC: "has_traffic",
    OLD_PLAN: "has_old_plan",
}


def binding_features(shop: Shop, sizes: Record) -> Features:
    flagged = {feature for feature, flag in FLAGS.items() if sizes[flag]}
    return frozenset(features_of(shop)).difference(FLAGS) | flagged
