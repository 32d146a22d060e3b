"""The README, the docs and the examples run, and print what they say.

The gallery's examples are not run here, because ``make docs`` runs them.
"""

import re
import runpy

import matplotlib.pyplot as plt
import pytest

import skdepth as sd
from skdepth import plotting
from tests.documents import PAGES, ROOT, blocks

each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


@pytest.mark.filterwarnings("ignore:MSPlotOutlierDetector flags")  # as its page says it does
@each_page
def test_python_blocks_print_what_is_shown(page, capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    namespace = {}
    for code, shown in blocks(page, "python"):
        exec(code, namespace)
        assert capsys.readouterr().out.split() == shown.split()
    plt.close("all")


@each_page
def test_commands_and_links_lead_somewhere(page):
    text, makefile = page.read_text(encoding="utf-8"), (ROOT / "Makefile").read_text()
    targets = re.findall(r"^([a-z]+):", makefile, re.MULTILINE)
    targets += [f"bench-{script.stem}" for script in (ROOT / "tests/benchmarks").glob("*.py")]
    assert set(re.findall(r"(?:^|`)make ([\w-]+)", text, re.MULTILINE)) <= set(targets)
    for link in re.findall(r"\]\(([^)#:]+)[)#]", text):
        assert (page.parent / link).exists(), link


def test_everything_public_is_in_the_manual():
    manual = "".join(page.read_text(encoding="utf-8") for page in PAGES)
    names = [*sd.__all__, *sd.datasets.__all__, *plotting.__all__]
    assert [name for name in names if not re.search(rf"`[\w.]*\b{name}\b", manual)] == []


@pytest.mark.parametrize(
    ("name", "settings"),
    [
        ("ragged_sensor_data", {"n_cycles": 80}),
        ("curves_beside_columns", {"n_folds": 3}),
    ],
)
def test_examples_reach_a_useful_accuracy(name, settings):
    assert runpy.run_path(ROOT / "examples" / f"{name}.py")["main"](**settings) > 0.85


@pytest.mark.parametrize(
    "script", sorted((ROOT / "examples").glob("plot_*.py")), ids=lambda p: p.name
)
def test_a_gallery_example_checks_the_answer_that_it_states(script):
    assert "# sphinx_gallery_start_ignore\nassert " in script.read_text(encoding="utf-8")


def test_the_tuned_pipelines_are_accurate():
    assert min(runpy.run_path(ROOT / "examples/tuned_pipeline.py")["main"]()) >= 0.9


def test_demo(tmp_path, capsys):
    accuracy = runpy.run_path(ROOT / "examples/demo.py")["main"](tmp_path / "picture.png")
    assert accuracy >= 0.9
    printed = capsys.readouterr().out
    assert "years: 1983 1997\n" in printed and "alarm in 1997" in printed
    assert "14 to 18\n" in printed
    assert (tmp_path / "monitor.png").stat().st_size > 10_000
    assert (tmp_path / "picture.png").stat().st_size > 10_000


@pytest.mark.parametrize(
    ("name", "settings", "n_tables"),
    [
        ("band_depth_2006", (2, 1), 3),
        ("extensions_2007", (1, 2), 3),
        ("extremality", (1,), 3),
        ("outlyingness_matrix", (1, 1), 2),
    ],
)
def test_paper_scripts(name, settings, n_tables, tmp_path, monkeypatch, capsys):
    monkeypatch.syspath_prepend(ROOT / "examples/papers")
    monkeypatch.delenv("SKDEPTH_REFERENCE_DATA", raising=False)
    monkeypatch.chdir(tmp_path)
    runpy.run_path(ROOT / "examples/papers" / f"{name}.py")["main"](*settings)
    printed = capsys.readouterr().out
    assert printed.count("\n|---") == n_tables and "nan" not in printed
