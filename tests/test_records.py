import csv
from pathlib import Path

import pytest

from shoptwin.formats.by_extension import read_schedule, read_shop
from shoptwin.shop.checker import check
from shoptwin.shop.objectives import measured
from tests.support.data import data_file

RECORDS = sorted((Path(__file__).parents[1] / "benchmarks" / "records").glob("*/*.json"))


@pytest.mark.parametrize("record", RECORDS, ids=lambda path: path.stem)
def test_a_record_keeps_the_rules_and_beats_the_known_value(record):
    listing = data_file(f"{record.parent.name}/best_known.csv")
    known = {r["instance"]: r["value"] for r in csv.DictReader(listing.read_text().splitlines())}
    (instance,) = listing.parent.glob(f"{record.stem}.*")
    shop = read_shop(instance)
    schedule = read_schedule(record, shop)
    assert check(shop, schedule) == ()
    assert measured(shop, schedule).makespan < float(known[record.stem])
