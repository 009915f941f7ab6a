"""The sizes past which input is refused. All lie above real use."""

# A plan of the most operations takes about 26 MB on a matrix. Routes on tracks add to that.
MAX_FILE_BYTES = 100 * 2**20
MAX_UNPACKED_BYTES = 250 * 2**20
MAX_JSON_DEPTH = 32

# Counted after orders are split into lots.
MAX_OPERATIONS = 100_000
# A larger shop can be read, checked, replayed and run by rules, but not searched.
MAX_SEARCHED_OPERATIONS = 20_000
MAX_MACHINES = 500
MAX_WORKERS = 1_000
MAX_AGVS = 500
MAX_STATIONS = 1_000
MAX_TRACK_NODES = 20_000
MAX_QUANTITY = 10**9
MAX_WEIGHT = 1_000
# After this many weeks, all of a shop's rotating shifts must repeat together.
MAX_CYCLE_WEEKS = 60
# Ways to do the operations: one for each lot, operation, machine and worker.
MAX_CHOICES = 10_000_000
# Those that routings spell out, each of which is kept by itself.
MAX_LISTED_CHOICES = 2_000_000
# One for each family, and each machine and family before that set-ups name.
MAX_CHANGEOVERS = 30_000_000
# Weekly shifts are walked window by window, so the time they must cover is bounded.
MAX_YEARS_OF_SHIFTS = 100
MAX_THREADS = 256
# In all sheets of a workbook or in one CSV file, counting the empty ones up to the last filled.
MAX_CELLS = 5_000_000
