import numpy as np
import pytest
from scipy.stats import mannwhitneyu, rankdata

import skdepth as sd
from skdepth._stats import rank_sum
from tests import naive
from tests.helpers import assert_close, on_grid, walks
from tests.studies import RANKINGS, rank_test_rejections

pytestmark = pytest.mark.filterwarnings("ignore:.*cannot rank")


@pytest.mark.parametrize(
    ("ordering", "side", "centrality"),
    [
        (None, "hyper", naive.modified_band_depth),
        (sd.BandDepth(), "hyper", naive.band_depth),
        (sd.Extremality(), "hyper", lambda *a: -naive.extremality(*a)[0]),
        (sd.Extremality(True), "hypo", lambda *a: -naive.extremality(*a, modified=True)[1]),
    ],
)
@pytest.mark.parametrize("ties", ["midrank", "position"])
def test_equals_naive(ordering, side, centrality, ties):
    X, Y, Z = np.split(walks(24, 4) + 0.5 * (np.arange(24)[:, None] // 6 == 1), [6, 13])
    w = np.full(4, 0.25)
    own = np.array([centrality(z, np.delete(Z, i, axis=0), w) for i, z in enumerate(Z)])
    shares = [(own <= centrality(x, Z, w) + 1e-12).mean() for x in [*X, *Y]]
    ranks = rankdata(shares, "average" if ties == "midrank" else "ordinal")
    less, greater = naive.rank_sum_tails(ranks, 7, ranks[6:].sum())
    pvalues = {"less": less, "greater": greater, "two-sided": min(1, 2 * min(less, greater))}
    pvalues[None] = pvalues["two-sided" if isinstance(ordering, sd.Extremality) else "less"]
    for alternative, pvalue in pvalues.items():
        options = {"ordering": ordering, "side": side, "ties": ties, "alternative": alternative}
        assert_close(sd.rank_test(X, Y, reference=Z, **options), [ranks[6:].sum(), pvalue])


@pytest.mark.parametrize("share_tied", [0, 0.9])
def test_the_approximations_agree_with_the_exact_tails(share_tied, monkeypatch):
    rng = np.random.RandomState(0)
    ranks = rankdata(rng.rand(100).clip(share_tied))
    exact = rank_sum.rank_sum_tails(ranks, 40, ranks[:40].sum(), rng)
    monkeypatch.setattr(rank_sum, "_MOST_EXACT_STEPS", 0)
    assert_close(rank_sum.rank_sum_tails(ranks, 40, ranks[:40].sum(), rng), exact, 0.012)
    if not share_tied:
        assert_close(
            exact[0],
            mannwhitneyu(ranks[:40], ranks[40:], alternative="less", method="exact").pvalue,
        )


def test_the_level_holds():
    """Together they make 1,000 samples. The benchmark takes as many for each."""
    shares = [rank_test_rejections(*ranking, 250) for ranking in RANKINGS.values()]
    assert np.mean(shares) <= 0.07 and max(shares) <= 0.1


@pytest.mark.parametrize("ordering", [None, sd.BandDepth(3)], ids=repr)
@pytest.mark.parametrize("order", [0, 1])
def test_it_tells_boys_from_girls(ordering, order):
    from fdars.datasets import load_growth

    ages, heights, children = load_growth(return_fdata=False)
    curves = sd.AddDerivatives([order]).fit_transform(on_grid(heights, ages))
    girls = np.array(children["sex"] == "female")
    options = {"ordering": ordering, "reference_size": 0.6}
    pvalues = [
        sd.rank_test(curves[girls], curves[~girls], random_state=s, **options).pvalue
        for s in range(9)
    ]
    assert np.median(pvalues) < 0.02


def test_errors():
    with pytest.raises(ValueError, match="those of X"):
        sd.rank_test(walks(20, 5), walks(20, 6))
    with pytest.raises(ValueError, match="at least 4"):
        sd.rank_test(walks(3, 5), walks(20, 5))
    with pytest.raises(ValueError, match="alternative"):
        sd.rank_test(walks(), walks(), alternative="smaller")
