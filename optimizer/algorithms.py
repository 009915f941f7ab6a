"""The algorithms by name. Each is imported only when it runs, since most load numba."""

from collections.abc import Callable
from functools import partial
from importlib import import_module

from shoptwin.base.errors import InputError, did_you_mean
from shoptwin.optimizer.request import Request, Result
from shoptwin.shop.model import Shop

Algorithm = Callable[[Shop, Request], Result]

_FROM_PAPER = ("modgwo-paper", "modgwo-ri", "modgwo-wls", "nsga2", "mojaya", "mopso")


def _search(package: str, *arguments: object) -> Result:
    result: Result = import_module(f"shoptwin.optimizer.{package}.search").search(*arguments)
    return result


ALGORITHMS: dict[str, Algorithm] = {
    "modgwo": partial(_search, "modgwo"),
    "exact": partial(_search, "exact"),
    **{name: partial(_search, "paper", name) for name in _FROM_PAPER},
}


def find_algorithm(algorithm: str | Algorithm) -> Algorithm:
    if callable(algorithm):
        return algorithm
    if algorithm not in ALGORITHMS:
        raise InputError(
            f'There is no algorithm "{algorithm}". The choices are {", ".join(ALGORITHMS)}.'
            f"{did_you_mean(algorithm, ALGORITHMS)}"
        )
    return ALGORITHMS[algorithm]


def run_algorithm(algorithm: str | Algorithm, shop: Shop, request: Request) -> Result:
    return find_algorithm(algorithm)(shop, request)
