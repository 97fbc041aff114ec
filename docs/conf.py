"""Sphinx settings. The build uses the network only with ``-t online``."""

import dataclasses
import inspect
import pkgutil
import re
from pathlib import Path

from sphinx import addnodes

import osbpplot

project = "osbpplot"
release = osbpplot.__version__
extensions = [
    "myst_parser",
    "sphinx.ext.autodoc",
    "sphinx.ext.autosummary",
    "sphinx.ext.intersphinx",
    "sphinx.ext.napoleon",
    "sphinx_gallery.gen_gallery",
]
exclude_patterns = ["_build", "_templates"]
templates_path = ["_templates"]
default_role = "py:obj"
myst_heading_anchors = 3

autodoc_typehints = "none"  # the docstrings give the types in words
autodoc_member_order = "bysource"
napoleon_use_ivar = True

# A library's names are linked if its objects.inv is here as _inventories/<library>.inv, or can be
# fetched.
MANUALS = {
    "geopandas": "https://geopandas.org/en/stable/",
    "matplotlib": "https://matplotlib.org/stable/",
    "numpy": "https://numpy.org/doc/stable/",
    "pandas": "https://pandas.pydata.org/docs/",
    "python": "https://docs.python.org/3/",
    "seaborn": "https://seaborn.pydata.org/",
    "shapely": "https://shapely.readthedocs.io/en/stable/",
}
intersphinx_mapping = {}
for library, address in MANUALS.items():
    inventory = Path(__file__).parent / "_inventories" / f"{library}.inv"
    if inventory.exists():
        intersphinx_mapping[library] = (address, str(inventory))
    elif tags.has("online"):  # noqa: F821 (Sphinx defines it)
        intersphinx_mapping[library] = (address, None)

# What the docstrings' short names stand for.
FULL_NAMES = {
    "Axes": "matplotlib.axes.Axes",
    "Axes3D": "mpl_toolkits.mplot3d.axes3d.Axes3D",
    "DataFrame": "pandas.DataFrame",
    "FacetGrid": "seaborn.FacetGrid",
    "Figure": "matplotlib.figure.Figure",
    "Fits": "osbpplot.Fits",
    "GeoDataFrame": "geopandas.GeoDataFrame",
    "Normalize": "matplotlib.colors.Normalize",
    "PairGrid": "seaborn.PairGrid",
    "Series": "pandas.Series",
    "ndarray": "numpy.ndarray",
    "shapely geometry": "shapely.Geometry",
} | {
    name: f"{module.__name__}.{name}"
    for module in (osbpplot.stats, osbpplot.artists)
    for name in module.__all__
    if name[0].isupper()
}

html_theme = "furo"
html_title = project
html_show_copyright = False

sphinx_gallery_conf = {
    "examples_dirs": "../gallery",
    "gallery_dirs": "examples",
    "filename_pattern": r"\.py$",
    "within_subsection_order": "FileNameSortKey",
    "download_all_examples": False,
    "remove_config_comments": True,
    "write_computation_times": False,
    "abort_on_example_error": True,
    "min_reported_time": float("inf"),
}


def hide_private_constructors(app, what, name, obj, options, signature, annotation):
    """Results and pages are returned to users, and not built by them."""
    built_by_users = ".artists." in name or name.endswith((".Summary", ".FenceDetector"))
    return ("", annotation) if what == "class" and signature and not built_by_users else None


def list_inherited_fields(app, what, name, obj, options, lines):
    """Add to a result's "Attributes" those of the classes that it derives from."""
    if what != "class" or not issubclass(obj, osbpplot.stats.Result):
        return
    title = "Attributes\n----------\n"
    entries = {}
    for base in obj.__mro__:
        section = inspect.cleandoc(base.__doc__).partition(title)[2].partition("\n\n")[0]
        for entry in re.findall(r"^\S.*(?:\n .*)*", section, re.MULTILINE):
            entries.setdefault(entry.partition(" : ")[0], entry)
    head, _, rest = "\n".join(lines).partition(title)
    tail = rest.partition("\n\n")[2]
    lines[:] = "\n".join([head, "", title + "\n".join(entries.values()), "", tail]).split("\n")


def keep_colons(app, what, name, obj, options, lines):
    """Napoleon takes what precedes a colon in a property's first line for its type."""
    if what in ("property", "attribute"):
        lines[:0] = ["..", ""]  # an empty comment


def unlink_own_names(app, what, name, obj, options, lines):
    """A field or argument such as `center` must not link to the function of that name."""
    owner = obj if what == "class" else pkgutil.resolve_name(name.rpartition(".")[0])
    own = {f.name for f in dataclasses.fields(owner)} if dataclasses.is_dataclass(owner) else set()
    if inspect.isfunction(obj):
        own |= set(inspect.signature(obj).parameters)
    for word in own:
        lines[:] = [re.sub(rf"(?<!`)`{word}`(?!`)", f"``{word}``", line) for line in lines]


def spell_out_names(app, doctree):
    """Point the links of short names at their full ones."""
    for link in doctree.findall(addnodes.pending_xref):
        if link.get("refdomain") == "py":
            name, dot, member = link["reftarget"].partition(".")
            link["reftarget"] = FULL_NAMES.get(name, name) + dot + member
            # No guessing, or the n of "shape (n, 2)" would link to a result's `n`.
            link.attributes.pop("refspecific", None)


def setup(app):
    app.connect("autodoc-process-docstring", list_inherited_fields, priority=400)  # before napoleon
    app.connect("autodoc-process-docstring", keep_colons, priority=400)
    app.connect("autodoc-process-docstring", unlink_own_names)
    app.connect("doctree-read", spell_out_names)
    app.connect("autodoc-process-signature", hide_private_constructors)
