import os

import dask.array as da
import joblib
import pytest
from distributed import Client, LocalCluster
from numpy.testing import assert_array_equal
from sklearn.linear_model import LogisticRegression
from sklearn.metrics import log_loss
from sklearn.model_selection import GridSearchCV, StratifiedKFold
from sklearn.pipeline import make_pipeline

from sklearn_gsa import GeneSetTransformer
from tests.studies import small_study


@pytest.fixture(scope="module")
def cluster_client():
    settings = {"host": "127.0.0.1", "dashboard_address": None, "silence_logs": 50}
    scheduler = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    cluster = LocalCluster(
        n_workers=2, threads_per_worker=1, scheduler_kwargs=scheduler, **settings
    )
    with cluster, Client(cluster, set_as_default=False) as client:
        yield client


@pytest.fixture
def client(cluster_client):
    cluster_client.wait_for_workers(2)
    with cluster_client.as_current():
        yield cluster_client


@pytest.fixture
def calls(tmp_path):
    """A function that kills the worker that makes the fourth call, and the callers' ids."""
    home = os.getpid()

    def call():
        if os.getpid() == home:
            return
        for number in range(1000):
            try:
                with (tmp_path / f"{number:03}").open("x") as file:
                    file.write(str(os.getpid()))
            except FileExistsError:
                continue
            return os._exit(1) if number == 3 else None

    return call, lambda: [path.read_text() for path in sorted(tmp_path.iterdir())]


def assert_another_worker_finished(callers):
    assert len(callers) > 4
    assert callers[-1] != callers[3]


def test_a_dask_array_gives_the_local_features_although_a_worker_dies(client, calls, small_chunks):
    (X, sheet, sets), (call, callers) = small_study(n=45), calls
    lazy = da.from_array(X.to_numpy(), chunks=(10, 30))
    lazy = lazy.map_blocks(lambda block: call() or block, meta=X.to_numpy()[:0])
    model = GeneSetTransformer(sets, method="weighted", gene_names=X.columns)
    features = model.fit_transform(lazy, sheet["three"])
    assert_another_worker_finished(callers())
    assert_array_equal(features, model.fit_transform(X, sheet["three"]))


def test_a_search_gives_the_local_result_although_a_worker_dies(client, calls):
    # Enough samples for joblib to send each fold's positions to only one worker, if left alone.
    (X, sheet, sets), (call, callers) = small_study(n=600), calls
    y = sheet["group"]
    folds = list(StratifiedKFold(4).split(X, y))
    search = GridSearchCV(
        make_pipeline(GeneSetTransformer(sets), LogisticRegression()),
        {"genesettransformer__method": ["maxmean", "directional", "weighted"]},
        scoring=lambda model, X, y: call() or -log_loss(y, model.predict_proba(X)),
        cv=folds,
        error_score="raise",
    )
    local = search.fit(X, y).cv_results_["mean_test_score"]

    client.amm.stop()
    data = [X, y, *(rows for fold in folds for rows in fold)]
    with joblib.parallel_config(backend="dask", client=client, scatter=data):
        search.set_params(n_jobs=-1).fit(X, y)
    assert_another_worker_finished(callers())
    assert_array_equal(search.cv_results_["mean_test_score"], local)
