import pytest

from shoptwin.base.errors import InputError
from shoptwin.optimizer.algorithms import ALGORITHMS, run_algorithm
from shoptwin.optimizer.request import Request
from shoptwin.shop import features
from tests.support.shops import job, shop_of

SHOP = shop_of(job("J", {"M1": 1}))


@pytest.mark.parametrize("name", ALGORITHMS)
def test_every_algorithm_refuses_a_feature_that_it_does_not_list(name, monkeypatch):
    monkeypatch.setattr(features, "features_of", lambda shop: ("a new rule",))
    with pytest.raises(InputError, match=f"algorithm {name} cannot handle a new rule"):
        run_algorithm(name, SHOP, Request(iterations=1))
