import random

import pytest

from shoptwin.base.ticks import TICKS_PER_UNIT
from shoptwin.optimizer.modgwo.encoding.changeovers import changeover_arrays
from shoptwin.optimizer.modgwo.encoding.numbering import Numbering
from shoptwin.shop.compiled import compile_shop
from shoptwin.shop.model import Job, Machine, Operation, Option, Setup, Shop


def shop_of(families, setups):
    step = Operation((Option("M1", 1), Option("M2", 1)))
    jobs = tuple(Job(f"J{family}", (step,), family=family) for family in families)
    return Shop((Machine("M1"), Machine("M2")), jobs, setups=tuple(setups))


@pytest.mark.parametrize("seed", range(40))
def test_the_arrays_hold_every_set_up_of_the_model(seed):
    rng, families = random.Random(seed), [None, *"ABCD"]
    keys = {
        (rng.choice(families), rng.choice(families), rng.choice([None, "M1"])) for _ in range(9)
    }
    listed = sorted(keys, key=str)
    shop = shop_of(families, (Setup(to, rng.randint(1, 99), *rest) for to, *rest in listed))
    numbering = Numbering(compile_shop(shop))
    tables, which, rows = changeover_arrays(numbering, TICKS_PER_UNIT)
    for machine in ("M1", "M2"):
        for previous in families:
            for family in families:
                before, after = (numbering.families.get(each, 0) for each in (previous, family))
                row = which[tables.get(machine, 0), -1 if before == after else before]
                assert rows[row, after] == shop.setup_time(machine, previous, family)


def test_thousands_of_families_take_a_few_rows():
    shop = shop_of(map(str, range(5000)), [Setup(None, 30)])
    assert changeover_arrays(Numbering(compile_shop(shop)), 1)[2].shape == (2, 5001)
