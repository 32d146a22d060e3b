"""Turn names into links, without fetching anything.

A name in code font that is one of ours links to its page, so the Markdown stays plain enough to
read in the repository. Other libraries' pages are found by their address patterns, because
intersphinx would have to download their inventories.
"""

import inspect
import pkgutil
import re
from importlib import import_module

from docutils import nodes
from sphinx import addnodes
from sphinx.transforms import SphinxTransform

SITES = {
    "sklearn": "https://scikit-learn.org/stable/modules/generated/{}.html",
    "scipy": "https://docs.scipy.org/doc/scipy/reference/generated/{}.html",
    "skfda": "https://fda.readthedocs.io/en/stable/modules/autosummary/{}.html",
}
FOREIGN_NAMES = [
    "skfda.representation.basis.FDataBasis",
    "skfda.representation.grid.FDataGrid",
    "skfda.representation.irregular.FDataIrregular",
    "sklearn.calibration.CalibratedClassifierCV",
    "sklearn.compose.ColumnTransformer",
    "sklearn.ensemble.IsolationForest",
    "sklearn.model_selection.GridSearchCV",
    "sklearn.neighbors.KernelDensity",
    "sklearn.pipeline.Pipeline",
    "sklearn.preprocessing.TargetEncoder",
]
# Where a name is in two modules, the later one has its page.
MODULES = ["skdepth.inference", "skdepth.plotting", "skdepth.datasets", "skdepth.base", "skdepth"]
TARGETS = {path.rpartition(".")[2]: path for path in FOREIGN_NAMES} | {
    name: f"{module}.{name}"
    for module in MODULES
    for name in import_module(module).__all__
    if callable(getattr(import_module(module), name))
}
TARGETS |= {f"distributed.{n}": f"skdepth.distributed.{n}" for n in ("fit", "apply")}
TARGETS["sample_depth"] = "skdepth.distributed.sample_depth"

# skdepth's parts call these on each other. Only someone who writes a method needs to know them.
FOR_AUTHORS = {
    "columns",
    "fit_columns",
    "unseen_columns",
    "to_depth",
    "least_curves",
    "read_curves",
}
INTERNAL = {"is_sum_over_grid", "strip_means", "from_grid_means", "moments_for"}


def _methods(path, library):
    members = inspect.getmembers(pkgutil.resolve_name(path), inspect.isroutine)
    return [
        name
        for name, method in members
        if name[0] != "_" and str(getattr(method, "__module__", "")).startswith(library)
    ]


def own_methods(path):
    """The methods that a class's page describes."""
    hidden = INTERNAL if path.startswith("skdepth.base") else INTERNAL | FOR_AUTHORS
    return [name for name in _methods(path, "skdepth") if name not in hidden]


def inherited_methods(path):
    """The methods that come from scikit-learn, but for those of metadata routing."""
    return [name for name in _methods(path, "sklearn") if not re.search("_request|_routing", name)]


class LinkNames(SphinxTransform):
    """Wrap each literal such as ``OutlierScreen`` or ``BandDepth(3)`` in a reference."""

    default_priority = 500

    def apply(self):
        for literal in list(self.document.findall(nodes.literal)):
            target = TARGETS.get(literal.astext().partition("(")[0].removeprefix("skdepth."))
            if target and isinstance(literal.parent, nodes.paragraph) and not _is_theirs(literal):
                link = addnodes.pending_xref(refdomain="py", reftype="obj", reftarget=target)
                literal.replace_self(link)
                link += literal


def _is_theirs(literal):
    """Whether a name is in a table's first column, "Theirs", and so only looks like ours."""
    cell = literal.parent.parent
    if not isinstance(cell, nodes.entry) or cell.parent.index(cell):
        return False
    return cell.parent.parent.parent.next_node(nodes.entry).astext() == "Theirs"


def link_elsewhere(app, env, node, content):
    """Resolve a reference to another library, or one to ours from a different module."""
    name = node["reftarget"]
    path = TARGETS.get(name.removeprefix("skdepth."), name)
    library = path.partition(".")[0]
    if library in SITES:
        pkgutil.resolve_name(path)  # a name that does not exist stops the build
        return nodes.reference("", "", content, internal=False, refuri=SITES[library].format(path))
    if path != name:
        page = node.get("refdoc", env.docname)
        return env.domains["py"].resolve_xref(env, page, app.builder, "obj", path, node, content)
    return None


def link_to_gallery(app, page, source):
    """In the repository a link to an example opens its script. On the site it opens its page."""
    source[0] = re.sub(r"\]\(\.\./examples/(plot_\w+)\.py\)", r"](auto_examples/\1.rst)", source[0])


def setup(app):
    app.add_transform(LinkNames)
    app.connect("missing-reference", link_elsewhere)
    app.connect("source-read", link_to_gallery)
    return {"parallel_read_safe": True}
