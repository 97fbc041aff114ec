"""The public names, the layers, and what importing costs."""

import ast
import dataclasses
import inspect
import re
import subprocess
import sys
from pathlib import Path

import pytest

import osbpplot as op
from tests.contract.conftest import PLOTS

PACKAGE = Path(op.__file__).parent
PINNED = Path(__file__).with_name("public_api.txt")
PUBLIC = {
    f"{module.__name__}.{name}": getattr(module, name)
    for module in (op, op.stats, op.artists)
    for name in module.__all__
    if not inspect.ismodule(getattr(module, name))
}
FORBIDDEN = {
    "stats": {"frames", "artists", "plots", "explorer", "matplotlib", "pandas", "seaborn"},
    "frames": {"artists", "plots", "explorer", "seaborn"},
    "artists": {"frames", "plots", "explorer", "pandas"},
    "plots": {"explorer", "bokeh"},
}


def signature(function):
    parameters = inspect.signature(function).parameters.values()
    bare = [p.replace(annotation=p.empty) for p in parameters if not p.name.startswith("_")]
    return str(inspect.Signature(bare))


def describe(name, value):
    """Yield a line for a function, or for a class and each member that the package gives it."""
    if not inspect.isclass(value):
        yield name + signature(value)
        return
    built_by_users = issubclass(value, op.artists.StatsArtist | op.artists.PathText)
    yield name + (signature(value) if built_by_users or value is op.stats.Summary else "")
    members = (
        dict.fromkeys(f.name for f in dataclasses.fields(value))
        if dataclasses.is_dataclass(value)
        else {}
    )
    foreign = [base for base in value.__mro__ if not base.__module__.startswith("osbpplot")]
    for member, definition in inspect.getmembers(value):
        if not any(hasattr(base, member) for base in foreign):
            members.setdefault(member, definition)
    for member, definition in sorted(members.items()):
        if not member.startswith("_"):
            yield f"{name}.{member}" + (
                signature(definition) if inspect.isfunction(definition) else ""
            )


def public_api():
    return [line for name, value in sorted(PUBLIC.items()) for line in describe(name, value)]


def test_public_names_and_signatures_are_pinned():
    assert public_api() == PINNED.read_text().splitlines()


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
    for plot in (getattr(op, name) for name in (*PLOTS, "ostbpplot")):
        own = inspect.signature(plot).parameters
        assert [p for n, p in own.items() if n in common] == [
            p for n, p in model.items() if n in common and n in own
        ], plot.__name__


def imports(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from ((0, alias.name) for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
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


def test_importing_changes_nothing_and_loads_no_extra():
    program = """
import sys, matplotlib.pyplot as plt
before = dict(dict.items(plt.rcParams))
import osbpplot
assert dict(dict.items(plt.rcParams)) == before and not plt.get_fignums()
print(*{"bokeh", "cartopy", "dask", "geopandas", "polars", "pyproj"} & sys.modules.keys(), end="")
"""
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert (done.returncode, done.stdout) == (0, ""), done.stderr


if __name__ == "__main__":
    PINNED.write_text("\n".join(public_api()) + "\n")
