"""Sphinx's settings. `sphinx-build -W docs build/site` builds the manual, with no network."""

import sys
from pathlib import Path

import lfjax

sys.path.insert(0, str(Path(__file__).parent / "_site"))

project = "lfjax"
release = lfjax.__version__
extensions = [
    "myst_parser",
    "sphinx.ext.autodoc",
    "sphinx.ext.autosummary",
    "sphinx.ext.napoleon",
    # These three are in _site.
    "formulas",
    "navigation",
    "reference",
]

myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 4
smartquotes = False  # which would turn the hyphens of --flags into dashes

default_role = "code"
add_module_names = False
autodoc_typehints = "none"
autodoc_member_order = "bysource"
autosummary_generate = False
napoleon_custom_sections = [("Attributes", "params_style")]
toc_object_entries_show_parents = "hide"

html_theme = "furo"
html_title = f"lfjax {release}"
html_math_renderer = "mathml"
html_static_path = ["_site/style.css"]
html_css_files = ["style.css"]
html_copy_source = False
html_show_copyright = False
html_show_search_summary = False  # a browser lets no page on the disk read another
