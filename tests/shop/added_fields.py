"""A model with made-up fields, each added in one line. `test_fields.py` runs its cases."""

import sys
from importlib.util import find_spec, module_from_spec
from pathlib import Path

import pytest

ADDED = {
    "Operation": [
        "drying: Annotated[float, kinds.Duration()] = 0",
        'jig: Annotated[str | None, kinds.Id(of="jig")] = None',
    ],
    "Option": ["warm_up: Annotated[float, kinds.Duration()] = 0"],
    "Job": [
        "urgency: Annotated[int, kinds.Whole(least=1)] = 1",
        'follows: Annotated[tuple[str, ...], kinds.IdList(of="job")] = ()',
    ],
    "Machine": ["spindles: Annotated[int, kinds.Whole(least=1)] = 1"],
    "Worker": ["hired: Annotated[float, kinds.Moment()] = 0"],
    "Rules": ["tidy_up: Annotated[bool, kinds.Flag()] = False"],
    "Shop": ['season: Annotated[str, kinds.OneOf(values=("low", "high"))] = "low"'],
}


def load_model_with_added_fields():
    spec = find_spec("shoptwin.shop.model")
    source = Path(spec.origin).read_text(encoding="utf-8")
    for owner, lines in ADDED.items():
        end = source.index(
            "\n\n\n" if owner != "Shop" else "\n\n    @", source.index(f"class {owner}:")
        )
        source = source[:end] + "".join(f"\n    {line}" for line in lines) + source[end:]
    module = sys.modules[spec.name] = sys.modules["shoptwin.shop"].model = module_from_spec(spec)
    exec(f"from shoptwin.shop import fields as kinds\n{source}", vars(module))


if __name__ == "__main__":
    load_model_with_added_fields()
    cases = Path(__file__).with_name("added_fields_cases.py")
    sys.exit(pytest.main([str(cases), "-q", "-p", "no:cacheprovider", "--noconftest"]))
