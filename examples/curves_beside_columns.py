"""Use a column of curves and ordinary columns together: the region of a weather station."""

import pandas as pd
from fdars.datasets import load_canadian_weather
from skfda import FDataGrid
from sklearn.compose import ColumnTransformer
from sklearn.linear_model import LogisticRegression
from sklearn.model_selection import cross_val_score
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

import skdepth as sd


def main(n_folds=5):
    days, temperatures, stations = load_canadian_weather(return_fdata=False)
    table = pd.DataFrame({"temperature": FDataGrid(temperatures, days)})
    table[["latitude", "longitude"]] = stations[["lat", "lon"]].to_numpy()
    atlantic = (stations["region"] == "Atlantic").to_numpy()

    columns = ColumnTransformer(
        [("curve", sd.ClassDepths(sd.DirectionalOutlyingness(squared=False)), "temperature")],
        remainder="passthrough",
    ).set_output(transform="pandas")
    print(columns.fit_transform(table, atlantic).head(3).round(2).to_string())

    model = make_pipeline(columns, StandardScaler(), LogisticRegression())
    accuracy = cross_val_score(model, table, atlantic, cv=n_folds).mean()
    print(f"Accuracy for Atlantic or not: {accuracy:.3f}")
    return accuracy


if __name__ == "__main__":
    main()
