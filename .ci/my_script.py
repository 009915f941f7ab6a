"""A user's script, for `.ci/installed`. Like many, it has no `__main__` guard."""

import os
import sys

import shoptwin

assert shoptwin.__file__.startswith(sys.prefix), shoptwin.__file__

shop = shoptwin.load("seeder-plant")
plan = shoptwin.solve(shop, iterations=2, seed=1)
run = shoptwin.replay(shop, plan.recommended)
assert run.feasible
assert run.makespan == plan.recommended.makespan

before = os.times().children_user
study = shoptwin.fleet(shop, [2, 3], iterations=2, seeds=1, threads=2, folder="runs")
assert study.complete
assert study.fleets[0].makespan >= study.fleets[1].makespan > 0
assert os.times().children_user > before, "no worker process did any work"
