"""Sphinx settings for ``make docs``. The build needs no network, and neither does the site."""

import sys
from pathlib import Path

import skdepth

sys.path.insert(0, str(Path(__file__).parent / "_ext"))

from links import inherited_methods, own_methods

project = "skdepth"
release = skdepth.__version__
copyright = "The skdepth developers"
extensions = [
    "myst_parser",
    "sphinx.ext.autodoc",
    "sphinx.ext.autosummary",
    "numpydoc",
    "sphinx_gallery.gen_gallery",
    "sphinx_copybutton",
    "sphinx_design",
    "sphinx.ext.mathjax",
    "sphinx-mathjax-offline",
    "links",
]
nitpicky = True
templates_path = ["_templates"]
exclude_patterns = ["_templates"]
myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 3

autodoc_typehints = "none"
autodoc_preserve_defaults = True
autosummary_context = {"own_methods": own_methods, "inherited_methods": inherited_methods}
suppress_warnings = ["config.cache"]  # those two functions cannot be cached, which is harmless
numpydoc_show_class_members = False
# In a class's table of contents, list ``fit()`` and not ``OutlierScreen.fit()``.
toc_object_entries_show_parents = "hide"

sphinx_gallery_conf = {
    "examples_dirs": "../examples",
    "gallery_dirs": "auto_examples",
    "ignore_pattern": r"(^|[\\/])(?!plot_)\w+\.py$",
    "within_subsection_order": "FileNameSortKey",
    "doc_module": ("skdepth",),
    "backreferences_dir": "generated/examples",
    "remove_config_comments": True,
    "download_all_examples": False,
    "write_computation_times": False,
    "show_signature": False,
    "capture_repr": (),
}

html_theme = "pydata_sphinx_theme"
html_title = "skdepth"
html_static_path = ["_static"]
html_css_files = ["site.css"]
html_show_sourcelink = False
html_sidebars = {"index": [], "getting_started": [], "contributing": []}
# These pages have wide tables or pictures, so they go without a list of their headings.
_WIDE = ["index", "classification", "migrating", "monitoring", "outliers", "papers", "performance"]
html_theme_options = {
    "navbar_align": "left",
    "secondary_sidebar_items": {"**": ["page-toc"]} | {page: [] for page in _WIDE},
    "show_toc_level": 2,
    "footer_start": ["copyright"],
    "footer_end": [],
}
copybutton_exclude = ".linenos, .gp, .go"
