"""One model's speed and result, as JSON, from a process of its own.

python -m benchmarks.simulation.timing MODEL FOLDER JOBS REPEATS [untied]
"""

import gc
import json
import sys
import time
from pathlib import Path

from benchmarks.simulation import models
from benchmarks.simulation.trace import read_trace, without_ties

# Enough to have every library imported before the clock starts.
_WARM_UP_JOBS = 5


def main(name: str, folder: str, jobs: str, repeats: str, untied: str = "") -> None:
    model, trace = getattr(models, name), read_trace(Path(folder))[: int(jobs)]
    trace = without_ties(trace) if untied else trace
    model(trace[:_WARM_UP_JOBS])()
    seconds = []
    for _ in range(int(repeats)):
        run = model(trace)
        gc.collect()
        began = time.process_time()
        flow_time = run()
        seconds.append(time.process_time() - began)
    steps = sum(len(job.times) for job in trace)
    print(json.dumps({"steps_a_second": steps / min(seconds), "flow_time": flow_time}))


if __name__ == "__main__":
    main(*sys.argv[1:])
