"""What an estimator or a function gives, as lists by name that JSON can hold."""

import numpy as np
import pandas as pd


def of_table(table):
    """Keep the index, and join each cell of genes with commas."""
    return {
        str(name): [",".join(cell) if pd.api.types.is_list_like(cell) else cell for cell in cells]
        for name, cells in table.reset_index().to_dict("list").items()
    }


def of_matrix(matrix):
    return {
        "rows": list(matrix.index),
        "columns": list(matrix.columns),
        "values": matrix.to_numpy().tolist(),
    }


def of_series(series):
    return {"names": list(series.index), "values": series.tolist()}


def of_sets(sets):
    return sets.to_frame().to_dict("list")


def of_test(test):
    return of_table(test.results_) | {
        "gene_scores": test.gene_scores_.tolist(),
        "genes": list(map(",".join, test.gene_sets_.values())),
    }


def of_features(transformer, X):
    return {
        "features": np.asarray(transformer.transform(X)).tolist(),
        "names": list(transformer.get_feature_names_out()),
    }


def of_weighted_features(transformer, X):
    values = of_features(transformer, X)
    return values | {"weights": transformer.gene_weights(values["names"][0]).tolist()}


def of_explanation(found):
    return of_matrix(found.by_set) | {
        "output": found.output.tolist(),
        "baseline": [float(found.baseline)],
        "sets": list(found.importance.index),
        "importance": found.importance.tolist(),
        "set_scores": found.set_scores.tolist(),
        "by_gene": found.by_gene().iloc[0].tolist(),
        "by_gene_of_set0": found.by_gene("set0").iloc[0].tolist(),
    }
