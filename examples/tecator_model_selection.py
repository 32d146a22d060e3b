"""Choose a classifier and a derivative for Tecator's meat spectra: is the fat above 20%?"""

from fdars.datasets import load_tecator
from skfda import FDataGrid
from sklearn.model_selection import GridSearchCV, train_test_split
from sklearn.pipeline import Pipeline

import skdepth as sd


def main(n_folds=5):
    wavelengths, spectra, samples = load_tecator(return_fdata=False)
    X, y = FDataGrid(spectra, wavelengths), samples["fat"].to_numpy() > 20
    X_train, X_test, y_train, y_test = train_test_split(X, y, stratify=y, random_state=0)

    pipeline = Pipeline([("derivatives", sd.AddDerivatives()), ("classifier", sd.VOMClassifier())])
    grid = {
        "derivatives__orders": [(0,), (1,), (2,)],
        "classifier": [sd.VOMClassifier(), sd.DDClassifier(), sd.OutlyingnessClassifier()],
    }
    search = GridSearchCV(pipeline, grid, cv=n_folds).fit(X_train, y_train)

    results = search.cv_results_
    for params, score in zip(results["params"], results["mean_test_score"], strict=True):
        print(f"{score:.3f}  {params['classifier']} on orders {params['derivatives__orders']}")
    accuracy = search.score(X_test, y_test)
    print(f"The best scores {accuracy:.3f} on spectra that it has not seen.")
    return accuracy


if __name__ == "__main__":
    main()
