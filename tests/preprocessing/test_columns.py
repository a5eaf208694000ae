import pandas as pd
import polars as pl
import pytest
import sklearn

from sklearn_gsa.preprocessing import DropColumns

TABLE = pd.DataFrame({"TP53": [1.0], "age": [61], "MYC": [2.0]})


@pytest.mark.parametrize("kind", [pd.DataFrame, pl.from_pandas])
@pytest.mark.parametrize("columns", ["age", ["age"], TABLE.columns[1:2]])
def test_other_columns_pass_whichever_they_are(kind, columns):
    step = DropColumns(columns).set_output(transform="pandas").fit(kind(TABLE))
    assert list(step.get_feature_names_out()) == ["TP53", "MYC"]
    with sklearn.config_context(transform_output="pandas"):
        result = step.transform(kind(TABLE.rename(columns={"TP53": "KRAS"})))
    assert (list(result.columns), result.to_numpy().tolist()) == (["KRAS", "MYC"], [[1, 2]])


def test_mistakes_are_explained():
    with pytest.raises(ValueError, match="no columns 'Age'"):
        DropColumns(["Age"]).fit(TABLE)
    with pytest.raises(TypeError, match="needs a DataFrame"):
        DropColumns(["age"]).fit(TABLE.to_numpy())
