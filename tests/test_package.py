"""The public names, the layers, and what importing costs."""

import ast
import inspect
import re
import subprocess
import sys
from collections import Counter
from functools import cache
from pathlib import Path

import pytest

import osbpplot as op
from osbpplot._moved import _MOVED
from tests.api_pin import PINNED, PUBLIC, broken_promises, public_api, renew
from tests.api_stub import STUB, renew_stub, stub_text
from tests.contract.conftest import PLOTS

PACKAGE = Path(op.__file__).parent
FORBIDDEN = {
    "stats": {"frames", "artists", "plots", "explorer", "matplotlib", "pandas", "seaborn"},
    "frames": {"artists", "plots", "explorer", "seaborn"},
    "artists": {"frames", "plots", "explorer", "pandas"},
    "plots": {"explorer", "bokeh"},
}


def test_nothing_that_is_pinned_is_lost_or_changed():
    assert list(broken_promises(PINNED.read_text().splitlines(), public_api())) == []


@pytest.mark.parametrize(
    ("now", "complaint"),
    [
        ("f(a, b=1, *, d='x', c=None, **options)", None),
        ("f(a=0, b=1, e=2, *, c=None, d='x', new=3, **kwargs)", None),
        ("g(a, b=1, *, c=None, d='x', **kwargs)", "f is gone"),
        ("f(a, b=1, *, c=None, **kwargs)", "f lost `d`"),
        ("f(a, b=1, *, c=None, d='x')", "f lost `**kwargs`"),
        ("f(a, *, b=1, c=None, d='x', **kwargs)", "f moved `b`"),
        ("f(a, e=2, b=1, *, c=None, d='x', **kwargs)", "f moved `b`"),
        ("f(a, b=1, *, c=None, d='x', e, **kwargs)", "f now requires `e`"),
        ("f(a, b=2, *, c=None, d='x', **kwargs)", "f changed the default of `b` from 1 to 2"),
        ("f", "f(a, b=1, *, c=None, d='x', **kwargs) became f"),
    ],
)
def test_the_pin_takes_additions_only(now, complaint):
    pinned = ["f(a, b=1, *, c=None, d='x', **kwargs)"]
    assert list(broken_promises(pinned, [now, "added"])) == ([complaint] if complaint else [])


def test_renewing_the_pin_drops_nothing(tmp_path):
    pin = tmp_path / "pin.txt"
    pin.write_text("osbpplot.gone\n")
    with pytest.raises(SystemExit, match="gone is gone"):
        renew(pin)
    assert pin.read_text() == "osbpplot.gone\n"
    pin.write_text("osbpplot.Fits.kind\n")
    renew(pin)
    assert pin.read_text().splitlines() == public_api()


def test_the_stub_is_fresh():
    is_fresh = STUB.read_text(encoding="utf-8") == stub_text()
    assert is_fresh, "Renew it with `python -m tests.test_package`."


def test_the_reference_lists_every_public_name():
    listed = re.findall(r"^   (\w+)$", (PINNED.parents[1] / "docs/api.rst").read_text(), re.M)
    assert sorted(listed) == sorted(name.rpartition(".")[2] for name in PUBLIC)


@pytest.mark.parametrize("name", [name for name in PUBLIC if inspect.isfunction(PUBLIC[name])])
def test_every_argument_is_documented(name):
    headings = re.findall(r"^([*\w, ]+?)(?: : .*)?$", inspect.getdoc(PUBLIC[name]), re.M)
    documented = set(re.findall(r"\w+", " ".join(headings)))
    assert set(inspect.signature(PUBLIC[name]).parameters) - documented == set()


def test_sibling_plots_agree_in_order_and_defaults():
    model = inspect.signature(op.osbpplot).parameters
    common = set(model) & set(inspect.signature(op.quelplot).parameters)
    common.remove("style")  # the rangefinder's also takes "box", its default
    for plot in (getattr(op, name) for name in (*PLOTS, "ostbpplot")):
        own = inspect.signature(plot).parameters
        assert [p for n, p in own.items() if n in common] == [
            p for n, p in model.items() if n in common and n in own
        ], plot.__name__


def test_no_folder_has_over_22_python_files():
    files = [*PACKAGE.rglob("*.py"), *PINNED.parent.rglob("*.py")]
    sizes = Counter(path.parent for path in files)
    assert {folder: size for folder, size in sizes.items() if size > 22} == {}


@cache
def import_statements(path):
    nodes = ast.walk(ast.parse(path.read_text(encoding="utf-8")))
    return [node for node in nodes if isinstance(node, ast.Import | ast.ImportFrom)]


def imports(path):
    for node in import_statements(path):
        if isinstance(node, ast.Import):
            yield from ((0, alias.name) for alias in node.names)
        else:
            stem = f"{node.module}." if node.module else ""
            yield from ((node.level, stem + alias.name) for alias in node.names)


@pytest.mark.parametrize("layer", FORBIDDEN)
def test_imports_point_one_way(layer):
    used = {name.split(".")[0] for p in (PACKAGE / layer).rglob("*.py") for _, name in imports(p)}
    assert "numpy" in used
    assert used & FORBIDDEN[layer] == set()


def test_only_public_modules_of_other_libraries_are_imported():
    foreign = {name for p in PACKAGE.rglob("*.py") for level, name in imports(p) if not level}
    assert {name for name in foreign if "._" in name} == set()


def output_of(program):
    """Run a program in a new process, and return what it prints."""
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout.split()


def test_importing_loads_only_what_is_used_and_changes_nothing():
    program = """
import sys
import osbpplot.stats
print(*{"matplotlib", "pandas", "scipy.stats", "seaborn"} & sys.modules.keys())
assert set(osbpplot.__all__) <= set(dir(osbpplot))

import matplotlib.pyplot as plt
before = dict(dict.items(plt.rcParams))
from osbpplot import *
assert callable(osbpplot) and artists.BagArtist and stats.bag
assert dict(dict.items(plt.rcParams)) == before and not plt.get_fignums()
extras = {"bokeh", "cartopy", "dask", "geopandas", "polars", "pyproj", "sklearn"}
print(*{*extras, "osbpplot.objects"} & sys.modules.keys())
"""
    assert output_of(program) == []


def test_a_pickle_finds_each_moved_class_before_anything_is_imported():
    # A pickle names a class as "c", its module and its name, each ended by a line break.
    pickles = [f"cosbpplot.{old}\n.".replace(":", "\n").encode() for old in _MOVED]
    program = f"import pickle\nfor one in {pickles}: print(pickle.loads(one).__name__)"
    assert output_of(program) == [new.partition(":")[2] for new in _MOVED.values()]


def test_no_old_home_hides_a_module():
    for old in _MOVED:
        path = old.partition(":")[0]
        if (PACKAGE / f"{path.replace('.', '/')}.py").exists():
            assert hasattr(sys.modules[f"osbpplot.{path}"], "__file__"), path


def test_an_unknown_name_is_an_attribute_error():
    with pytest.raises(AttributeError, match="'osbpplot' has no attribute 'bagplt'"):
        _ = op.bagplt


if __name__ == "__main__":
    renew()
    renew_stub()
