from dataclasses import replace

import pytest

from shoptwin.base.errors import InputError
from shoptwin.layouts.builtin import builtin_layout
from shoptwin.shop.extend import extend
from shoptwin.shop.validate import validate
from tests.support.shops import job, shop_of


def plain_shop(machines, name="plain", **fields):
    return shop_of(
        *(job(f"J{n}", {f"M{n}": n}) for n in range(1, machines + 1)), name=name, **fields
    )


@pytest.mark.parametrize(
    ("machines", "workers", "fleets"),
    [
        (1, 1, [1]),
        (4, 3, [1, 2, 4]),
        (5, 3, [2, 3, 5]),
        (6, 4, [2, 3, 6]),
        (8, 5, [3, 4, 8]),
        (10, 6, [3, 5, 10]),
        (15, 9, [5, 8, 15]),
    ],
)
def test_workers_and_fleets_follow_table_4(machines, workers, fleets):
    shops = extend(plain_shop(machines))
    assert [shop.name for shop in shops] == [f"plain_{workers}_{fleet}" for fleet in fleets]
    assert [(len(shop.workers), shop.agvs) for shop in shops] == [(workers, n) for n in fleets]


@pytest.mark.parametrize("seed", range(30))
def test_every_machine_and_every_worker_is_covered(seed):
    (shop,) = extend(plain_shop(2 + seed % 5), agvs=2, seed=seed)
    validate(shop)
    assert all(shop.crews.values())
    assert all(worker.machines for worker in shop.workers)


def test_half_of_all_skills_are_held():
    (shop,) = extend(plain_shop(50), agvs=1)
    assert sum(len(worker.machines) for worker in shop.workers) / 1500 == pytest.approx(
        0.5, abs=0.04
    )


def test_the_seed_alone_decides_skills_and_layout():
    small, _, large = extend(plain_shop(8), seed=1)
    assert (small.workers, small.layout) == (large.workers, large.layout)
    assert extend(plain_shop(8), agvs=3, seed=1) == [small]
    (other,) = extend(plain_shop(8), agvs=3, seed=2)
    assert other.workers != small.workers
    assert other.layout != small.layout


def test_four_machines_get_the_first_bilge_ulusoy_layout():
    assert extend(plain_shop(4))[0].layout == builtin_layout("bilge-ulusoy-1")


def test_a_seeded_layout_has_no_shortcuts():
    layout = extend(plain_shop(15))[0].layout
    assert layout.ticks == layout.shortest_ticks
    assert {time for row in layout.travel for time in row} <= {0, 6, 8, 10, 12, 14, 16}


def test_a_shop_keeps_its_own_layout():
    shop = plain_shop(5, travel=3)
    assert extend(shop)[0].layout == shop.layout


def test_a_shop_with_workers_is_refused():
    with pytest.raises(InputError, match="already has workers"):
        extend(plain_shop(3, workers=1))


def test_mk05_has_the_skills_of_table_7():
    shop = extend(replace(plain_shop(4), name="mk05"), seed=7)[-1]
    assert shop.name == "MK05_3_4"
    assert [" ".join(w.machines) for w in shop.workers] == ["M1 M2 M4", "M2 M3", "M1 M3 M4"]
