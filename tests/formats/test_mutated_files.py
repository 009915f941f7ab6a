"""Whatever is done to a file, reading it gives a result or an InputError, and so does using it."""

import copy
import json
import random
from collections import Counter
from pathlib import Path

import pytest

from shoptwin.base.errors import InputError
from shoptwin.formats import by_extension as formats
from shoptwin.shop.checker import check
from shoptwin.twin.replay import replay

FIXTURES = Path(__file__).parents[1] / "fixtures"
ODD_VALUES = (
    *(None, True, 0, 1, 2, -1, 0.5, 1e-9, 999_999_999, 1e308, 10**400, float("nan")),
    *("", " ", "M1", "M2", "LU", "J1", "W1", "A1", "\ud800", "25:00", "9999-12-31", "d"),
    *([], [[]], [1], [1, 2, 3], ["M1"], {}, {"id": "x"}),
)
ODD_WORDS = ("", "0", "1", "2", "-1", "1.5", "1e99", "x", "nan", "9" * 400, "²", "\n", "\x00")


def places(node):
    for key in node if isinstance(node, dict) else range(len(node)):
        yield node, key
        if isinstance(node[key], dict | list):
            yield from places(node[key])


def mutated_json(text, chance):
    data = json.loads(text)
    for _ in range(chance.choice((1, 1, 2, 4))):
        node, key = chance.choice(list(places(data)))
        move = chance.random()
        if move < 0.2:
            del node[key]
        elif move < 0.3 and isinstance(node, list):
            node.append(copy.deepcopy(node[key]))
        else:
            node[key] = copy.deepcopy(chance.choice(ODD_VALUES))
    return json.dumps(data)


def mutated_words(text, chance):
    words = text.replace("\n", " \n ").split(" ")
    for _ in range(chance.randint(1, 2)):
        words[chance.randrange(len(words))] = chance.choice(ODD_WORDS)
    return " ".join(words)


def use_plan(path):
    plan = formats.read_plan(path, as_stated=True)
    for schedule in plan.schedules:
        check(plan.shop, schedule)
        replay(plan.shop, schedule)
    formats.write_plan(formats.read_plan(path), path)


def use_shop(path):
    formats.write_shop(formats.read_shop(path), path.with_suffix(".json"))


def use_schedule(path):
    shop = formats.read_shop(FIXTURES / "shop-1.json")
    schedule = formats.read_schedule(path, shop)
    check(shop, schedule)
    replay(shop, schedule)


def outcomes(name, use, folder, seeds):
    text, path = (FIXTURES / name).read_text(encoding="utf-8"), folder / name
    mutate = mutated_json if name.endswith(".json") else mutated_words
    counts = Counter()
    for seed in seeds:
        chance = random.Random(seed)
        content = mutate(text, chance).encode()
        path.write_bytes(content[: chance.randrange(len(content))] if seed % 10 == 9 else content)
        try:
            use(path)
            counts["read"] += 1
        except InputError:
            counts["refused"] += 1
    return counts


USES = {
    "shop-1.json": use_shop,
    "plan-1.json": use_plan,
    "schedule-1.json": use_schedule,
    "layout-1.json": formats.read_layout,
    "plain.fjs": use_shop,
    "workers.fjs": use_shop,
    "transport.dat": use_shop,
}


@pytest.mark.parametrize("name", USES)
def test_a_mutated_file_is_read_or_refused(name, tmp_path):
    assert outcomes(name, USES[name], tmp_path, range(120)).keys() == {"read", "refused"}
