"""Sphinx settings. Nothing here needs the network."""

import osbpplot

project = "osbpplot"
release = osbpplot.__version__
extensions = [
    "myst_parser",
    "sphinx.ext.autodoc",
    "sphinx.ext.autosummary",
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
napoleon_use_rtype = False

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


def setup(app):
    app.connect("autodoc-process-signature", hide_private_constructors)
