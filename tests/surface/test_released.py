"""What has been released stays. Facts are only ever added to released.txt."""

import dataclasses
import inspect
import pkgutil
import subprocess
import sys

import pytest

import shoptwin
from tests.surface import stored
from tests.surface.facts import of_signature, of_value
from tests.surface.survey import CALLS, RELEASED, SURVEYS, flags

FACTS = stored.read(RELEASED.read_text(encoding="utf-8"))
# Defaults that now defer to the shop's own objective. For a shop without one they are as released.
DEFERRED = {
    ("solve", "objective='front'"): "objective=None",
    ("whatif", "objective='makespan'"): "objective=None",
    ("shoptwin solve", "--objective X (front)"): "--objective X",
    ("shoptwin whatif", "--objective X (makespan)"): "--objective X",
}


@pytest.mark.parametrize("survey", SURVEYS, ids=lambda survey: survey.__name__)
def test_nothing_released_is_gone_or_changed(survey, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    released = {(name, DEFERRED.get((name, fact), fact)) for name, fact in FACTS[survey.__name__]}
    assert released
    lost = released - set(survey())
    assert not lost, "No longer true:\n" + stored.write({survey.__name__: lost})


def test_every_stored_fact_belongs_to_a_survey():
    assert set(FACTS) == {survey.__name__ for survey in SURVEYS}


def test_facts_are_read_as_they_were_written():
    facts = {("a", f".field_{number} is text") for number in range(40)} | {("b c", "x=(1, 2)")}
    assert stored.read(stored.write({"one": facts | {("a", ".field_1")}})) == {"one": facts}


def test_every_command_with_json_is_surveyed():
    with_json = {command.split()[1] for command, fact in flags() if fact.startswith("--json ")}
    assert with_json == {call.split()[0] for call in CALLS}


@pytest.mark.parametrize(
    ("later", "keeps"),
    [
        (lambda shop, plan, *, seed=0, more=None: None, True),
        (lambda shop, plan, *, seed=0, more: None, False),
        (lambda plan, shop, *, seed=0: None, False),
        (lambda shop, plan, *, seed=1: None, False),
        (lambda shop, *, plan, seed=0: None, False),
        (lambda shop, plan: None, False),
    ],
)
def test_only_an_optional_argument_may_be_added(later, keeps):
    released = set(of_signature("f", lambda shop, plan, *, seed=0: None))
    assert (released <= set(of_signature("f", later))) == keeps


@pytest.mark.parametrize(
    ("row", "keeps"), [({"end": 2.5, "more": 1}, True), ({"end": "2"}, False), ({"to": 2}, False)]
)
def test_a_nested_key_or_attribute_may_only_be_added(row, keeps):
    def record(fields):
        kind = dataclasses.make_dataclass("Row", fields)
        kind.__module__ = "shoptwin.rows"
        return kind(**fields)

    for make in (dict, record):
        released = set(of_value("x", "", {"rows": [make({"end": 1})]}))
        assert (released <= set(of_value("x", "", {"rows": [make(row)]}))) == keeps


def test_no_subpackage_has_a_public_name():
    """Importing it would put it in the place of that name."""
    modules = {module.name for module in pkgutil.iter_modules(shoptwin.__path__)}
    assert "twin" in modules
    assert not modules & set(shoptwin.__all__)


def test_the_public_names_outlast_the_import_of_every_module():
    def import_all():
        import importlib
        import inspect
        import pkgutil

        import shoptwin

        for module in pkgutil.walk_packages(shoptwin.__path__, "shoptwin."):
            importlib.import_module(module.name)
        for name in shoptwin.__all__:
            public = getattr(shoptwin, name)
            if inspect.isfunction(public) or inspect.isclass(public):
                print(public.__name__)

    # In a process of its own, as here the names have been used before the imports.
    script = f"if True:\n{inspect.getsource(import_all)}    import_all()"
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert (done.returncode, done.stdout.split()) == (0, shoptwin.__all__), done.stderr
