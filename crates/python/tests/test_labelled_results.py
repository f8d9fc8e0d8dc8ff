"""Results as pandas and NumPy give them."""

import nsga2
import numpy as np
import pandas as pd
import pytest
from models import SQUARE


@pytest.mark.parametrize(
    "returned",
    [
        pd.Series({"f2": 6.0, "f1": 5.0}),
        pd.Series([5.0, 6.0]),
        pd.Series({"mass": 5, "cost": 6}),
        pd.DataFrame([[5.0, 6.0]]),
        pd.DataFrame({"f2": [6], "f1": [5.0]}, index=["case"]),
    ],
)
def test_labels_that_name_results_are_followed(returned):
    assert nsga2.minimize(lambda x: returned, SQUARE, 2, 3).f[0].tolist() == [5, 6]


@pytest.mark.parametrize(
    ("returned", "phrase"),
    [
        (pd.Series({"f2": 2.0, "f": 1.0}), 'without "f1"'),
        (pd.Series([1.0, 2.0, 3.0], index=["f1", "f2", "f1"]), "a label twice"),
        (pd.DataFrame([[1.0, 2.0], [3.0, 4.0]]), "a table of 2 rows"),
        (pd.Series([1j, 2]), "expected 2 numbers"),
        (np.array([1 + 2j, 2], dtype=np.complex64), "expected 2 numbers"),
        ([np.array(1 + 2j), 2], "expected 2 numbers"),
        ({"f1": np.clongdouble(1j), "f2": 2}, "not complex"),
    ],
)
def test_what_could_be_misread_is_refused(returned, phrase):
    with pytest.raises((TypeError, ValueError), match=phrase):
        nsga2.minimize(lambda x: returned, SQUARE, 2, 3)
