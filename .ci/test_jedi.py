"""What jedi, which many editors use, sees without running the package."""

import inspect

import jedi
import pytest

from tests.api_pin import PUBLIC
from tests.api_stub import STUB

FUNCTIONS = [name for name, value in PUBLIC.items() if inspect.isfunction(value)]
CLASSES = [name for name in PUBLIC if name.endswith(("Artist", "Text", "Shape", "Detector"))]


def script(code):
    program = f"import osbpplot, osbpplot.objects, osbpplot.sklearn\n{code}"
    project = jedi.Project(STUB.parents[1])
    return jedi.Script(program, project=project, environment=jedi.InterpreterEnvironment())


@pytest.fixture(autouse=True)
def _own_cache(tmp_path_factory, monkeypatch):
    """Keep jedi's parsed files out of the user's home, where parallel workers would share them."""
    monkeypatch.setattr(jedi.settings, "cache_directory", tmp_path_factory.getbasetemp() / "jedi")


def test_jedi_sees_every_keyword_of_every_function():
    for name in FUNCTIONS:
        signatures = script(f"{name}(").get_signatures()
        seen = {parameter.name for signature in signatures for parameter in signature.params}
        assert set(inspect.signature(PUBLIC[name]).parameters) - seen == set(), name


def test_jedi_sees_the_whole_documentation():
    for name in set(FUNCTIONS) - {"osbpplot.fit"}:
        (function,) = script(name).infer()
        assert function.docstring(raw=True).strip() == inspect.getdoc(PUBLIC[name]).strip(), name


def test_jedi_sees_the_keywords_that_a_class_names():
    for name in CLASSES:
        (signature,) = script(f"{name}(").get_signatures()
        parameters = inspect.signature(PUBLIC[name]).parameters.values()
        named = {one.name for one in parameters if one.kind is not one.VAR_KEYWORD}
        assert named <= {parameter.name for parameter in signature.params}, name


def test_jedi_sees_the_options_of_a_kind():
    assert "factor=" in [one.name for one in script('osbpplot.fit(kind="bag", fa').complete()]
    assert "hue_order" in script("osbpplot.fit").infer()[0].docstring(raw=True)
