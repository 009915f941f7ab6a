"""The dispatching rules in words."""

RULES = {
    "fifo": "first come, first served",
    "spt": "shortest step first",
    "edd": "earliest due date first",
    "slack": "least slack first",
    "setup": "shortest set-up first",
}
AGV_RULES = {
    "nearest": "nearest lot first",
    "fifo": "longest wait first",
    "edd": "earliest due date first",
}
