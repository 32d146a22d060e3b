"""One table, saved as people and spreadsheets save it, gives the clean result or a message."""

import io
import warnings

import numpy as np
import pandas as pd
import pytest

import skdepth as sd
from tests.helpers import no_warning, spectra

TABLE = (5000 * spectra(60, 20)).round(2).set_axis([f"s{k}" for k in range(60)])
TABLE.iloc[7, 9] += 900
TOTALLED = pd.concat([TABLE, TABLE.sum().to_frame("Summe").T])
HOLED = TABLE.mask(np.eye(60, 20, 3, bool) & (np.arange(60) == 2)[:, None])


def excel(frame, **options):
    file = io.BytesIO()
    frame.to_excel(file, **options)
    return file


def read(file, **options):
    table = (
        pd.read_csv(io.StringIO(file), **options)
        if isinstance(file, str)
        else pd.read_excel(file, **options)
    )
    return table.set_index(table.columns[0])


# Each file, what the message must name, and the options which that advice leads to.
FILES = {
    "semicolons": (TABLE.to_csv(sep=";"), "sep=';'", {"sep": ";"}),
    "tabs": (TABLE.to_csv(sep="\t"), "sep=", {"sep": "\t"}),
    "German": (TABLE.to_csv(sep=";", decimal=","), "sep=.*decimal=", {"sep": ";", "decimal": ","}),
    "quoted commas": (TABLE.to_csv(decimal=","), "decimal=", {"decimal": ","}),
    "thousands": (TABLE.to_csv(float_format="{:,.2f}".format), "thousands=", {"thousands": ","}),
    "title": ("Batch 7" + "," * 20 + "\n" + TABLE.to_csv(), "header=", {"header": 1}),
    "total": (TOTALLED.to_csv(), "'Summe'.*total", {"nrows": 60}),
    "empty row": (TABLE.to_csv() + "," * 20 + "\n", "is empty", {"nrows": 60}),
    "Excel title": (excel(TABLE, startrow=2), "header=", {"header": 2}),
    "Excel total": (excel(TOTALLED), "total", {"nrows": 60}),
}


def scores(X):
    return sd.OutlierScreen().fit(X).score_samples(X)


@pytest.mark.parametrize("name", FILES)
def test_the_message_names_a_cure_that_works(name):
    file, words, options = FILES[name]
    with warnings.catch_warnings():
        warnings.simplefilter("error", sd.InputWarning)
        with pytest.raises((ValueError, sd.InputWarning), match=words):
            scores(read(file))
        np.testing.assert_allclose(scores(read(file, **options)), scores(TABLE), 1e-6)


@pytest.mark.parametrize(
    "file", [excel(TABLE), "\ufeff" + TABLE.to_csv(lineterminator="\r\n")], ids=type
)
def test_a_plain_file_gives_the_clean_result(file):
    with no_warning():
        np.testing.assert_allclose(scores(read(file)), scores(TABLE), 1e-6)


def test_an_empty_cell_is_named_by_its_labels():
    with pytest.raises(ValueError, match=r"row s2, column 910\. GridInterpolator"):
        scores(read(HOLED.to_csv()))
