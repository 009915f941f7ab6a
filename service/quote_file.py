"""A quote as a file of the workspace, with the plans that keep its dates."""

from dataclasses import asdict
from functools import lru_cache
from pathlib import Path
from typing import Any

from shoptwin.formats.documents import expect_format, read_json, write_json
from shoptwin.formats.plan_json import plan_from_dict, plan_to_dict
from shoptwin.formats.records import Number, Record, parse
from shoptwin.planning.quote import Offer, Payer, Quote
from shoptwin.service.log import logged
from shoptwin.service.workspace import Workspace

FORMAT = "shoptwin-quote/1"


class _Offer(Record):
    date: Number
    plan: dict[str, Any]


class _Payer(Record):
    job: str
    due: Number
    before: Number
    after: Number


class _Quote(Record):
    """`rushed` is None where rushing gains nothing."""

    format: str
    job: str
    like: str
    pieces: Number
    notes: list[str]
    payers: list[_Payer]
    earliest: _Offer
    rushed: _Offer | None


def write_quote(quote: Quote, path: Path) -> None:
    def stored(offer: Offer) -> dict[str, Any]:
        return {"date": offer.date, "plan": plan_to_dict(offer.plan)}

    content = {
        "format": FORMAT,
        "job": quote.job,
        "like": quote.like,
        "pieces": quote.pieces,
        "notes": list(quote.notes),
        "payers": [asdict(payer) for payer in quote.payers],
        "earliest": stored(quote.earliest),
        "rushed": stored(quote.rushed) if quote.payers else None,
    }
    write_json(path, content, remarks=logged())


def load_quote(workspace: Workspace, name: str) -> Quote:
    with workspace.reading(name) as path:
        return _read(path, workspace.version(name), name)


@lru_cache(maxsize=4)
def _read(path: Path, version: tuple[int, int], name: str) -> Quote:
    data = read_json(path)
    expect_format(data, FORMAT, name)
    found, remarks = parse(_Quote, data, name), logged()
    earliest = Offer(
        found.earliest.date, plan_from_dict(found.earliest.plan, name, remarks=remarks)
    )
    rushed = found.rushed and Offer(
        found.rushed.date, plan_from_dict(found.rushed.plan, name, remarks=remarks)
    )
    payers = tuple(Payer(**payer.model_dump()) for payer in found.payers)
    return Quote(
        found.job, found.like, found.pieces, earliest, rushed or earliest, payers, (*found.notes,)
    )
