"""DD-SIMCA (Pomerantsev and Rodionova 2014), the chemometricians' one-class model, as a peer."""

import numpy as np
from scipy.stats import chi2
from sklearn.base import BaseEstimator, OutlierMixin
from sklearn.decomposition import PCA
from sklearn.model_selection import GroupKFold


class DDSimca(OutlierMixin, BaseEstimator):
    """Adds a curve's squared distances within and from the span of the principal components.

    Each is taken to be a scaled chi-square, whose size and degrees of freedom come from the moments
    of cross-validated distances. The components are those that hold ``variance``, at most ``most``.
    """

    def __init__(self, alpha=0.01, variance=0.99, most=10):
        self.alpha = alpha
        self.variance = variance
        self.most = most

    def fit(self, X, y=None, groups=None):
        X = np.reshape(X, (len(X), -1))
        groups = np.arange(len(X)) if groups is None else groups
        folds = list(GroupKFold(min(10, len(np.unique(groups)))).split(X, groups=groups))
        most = max(1, min(self.most, X.shape[1] - 1, min(len(train) for train, _ in folds) - 2))
        shares = _pca(X, most).explained_variance_ratio_.cumsum()
        size = min(most, 1 + int(shares.searchsorted(self.variance)))
        self.pca_ = _pca(X, size)
        left_out = np.vstack([_distances(_pca(X[train], size), X[test]) for train, test in folds])
        self.means_ = left_out.mean(axis=0)
        self.freedom_ = np.rint(2 * self.means_**2 / left_out.var(axis=0, ddof=1)).clip(1, 250)
        self.offset_ = -chi2.isf(self.alpha, self.freedom_.sum())
        return self

    def score_samples(self, X):
        return -(_distances(self.pca_, np.reshape(X, (len(X), -1))) / self.means_) @ self.freedom_

    def p_values(self, X):
        return chi2.sf(-self.score_samples(X), self.freedom_.sum())

    def predict(self, X):
        return np.where(self.score_samples(X) < self.offset_, -1, 1)


def _pca(X, size):
    return PCA(size, svd_solver="full").fit(X)


def _distances(pca, X):
    along = pca.transform(X)
    off = X - pca.inverse_transform(along)
    return np.column_stack([(along**2 / pca.explained_variance_).sum(axis=1), (off**2).sum(axis=1)])
