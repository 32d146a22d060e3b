"""Let cross-validation decide how to screen a training set that holds faulty curves."""

import numpy as np
from sklearn.model_selection import GridSearchCV

import skdepth as sd


def main(n_samples=400):
    X, y = sd.datasets.make_curve_classes(n_samples, model=1, random_state=0)
    X_test, y_test = sd.datasets.make_curve_classes(n_samples, model=1, random_state=1)
    n_faulty = n_samples // 12
    X[:n_faulty] += np.random.default_rng(0).normal(0, 10, (n_faulty, X.shape[1]))

    plain = sd.VOMClassifier().fit(X, y)
    search = GridSearchCV(
        sd.ScreenedEstimator(sd.OutlierScreen(), sd.VOMClassifier()),
        {"detector__contamination": [0.02, 0.2, "auto"]},
    ).fit(X, y)

    dropped = ~search.best_estimator_.inlier_mask_
    print(f"{search.best_params_} drops {dropped.sum()} curves,", end=" ")
    print(f"among them {dropped[:n_faulty].sum()} of the {n_faulty} faulty ones.")
    accuracy = search.score(X_test, y_test)
    print(f"Accuracy: {plain.score(X_test, y_test):.3f} as it is, {accuracy:.3f} screened")
    return accuracy


if __name__ == "__main__":
    main()
