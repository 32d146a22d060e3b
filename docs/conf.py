"""Sphinx settings for ``make docs``."""

import skdepth

project = "skdepth"
release = skdepth.__version__
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]
myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 3
autodoc_default_options = {"members": True, "inherited-members": "BaseEstimator,tuple"}
autodoc_typehints = "none"
napoleon_use_ivar = True
napoleon_use_rtype = False
html_theme_options = {"page_width": "1200px"}


def _skip_scikit_learns(app, what, name, member, skip, options):
    """Leave out inherited methods, whose docstrings link into scikit-learn's own site."""
    inherited = str(getattr(member, "__module__", "")).startswith("sklearn")
    return True if inherited or name.endswith("_request") else None


def setup(app):
    app.connect("autodoc-skip-member", _skip_scikit_learns)
