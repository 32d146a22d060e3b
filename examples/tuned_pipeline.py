"""Let a grid search choose the derivatives that tell boys' growth curves from girls'."""

import numpy as np
from fdars.datasets import load_growth
from skfda import FDataGrid
from sklearn.model_selection import GridSearchCV, StratifiedKFold
from sklearn.pipeline import Pipeline

import skdepth as sd


def main():
    ages, heights, children = load_growth(return_fdata=False)
    X, y = FDataGrid(heights, ages), np.array(children["sex"], str)
    scores = []
    for classifier in (sd.RMDClassifier(), sd.VOMClassifier()):
        search = GridSearchCV(
            Pipeline([("derivatives", sd.AddDerivatives()), ("classifier", classifier)]),
            {"derivatives__orders": [(0,), (1,), (0, 1), (1, 2)]},
            cv=StratifiedKFold(5, shuffle=True, random_state=0),
        ).fit(X, y)
        orders = search.best_params_["derivatives__orders"]
        print(f"{type(classifier).__name__}: {search.best_score_:.3f} with orders {orders}")
        scores.append(search.best_score_)
    return scores


if __name__ == "__main__":
    main()
