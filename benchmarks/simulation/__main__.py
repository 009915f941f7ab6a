"""Runs by rules: their speed on the ten-machine shop, and their accuracy on a single queue.

    python -m benchmarks.simulation DATA [--rows NAME ...] [--peers-python PYTHON]

DATA is the folder of public benchmark files. Ciw and prodsys need a Python of their own:
pip install -r benchmarks/simulation/peers.txt
"""

import argparse
import sys
from pathlib import Path

from benchmarks.simulation import accuracy, speed

ROWS = {
    "peers": speed.side_by_side,
    "agreement": speed.agreement,
    "days": speed.by_days,
    "cores": speed.by_cores,
    "queue": accuracy.single_queue,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--rows", nargs="+", choices=ROWS, default=list(ROWS))
    parser.add_argument("--peers-python", default=sys.executable)
    parser.add_argument("--repeats", type=int, default=3, help="the quickest counts")
    parser.add_argument("--days", type=int, nargs="+", default=[130, 520, 2080])
    parser.add_argument("--runs", type=int, default=8, help="for the row cores")
    parser.add_argument("--run-days", type=int, default=200, help="for the row cores")
    parser.add_argument("--pool", type=int, default=200, help="runs for each line of the row queue")
    parser.add_argument("--orders", type=int, nargs="+", default=[200, 2000], help="in such a run")
    given = parser.parse_args()
    for name in given.rows:
        print(f"\n{name}\n")
        for text in ROWS[name](given):
            print(text, flush=True)


if __name__ == "__main__":
    main()
