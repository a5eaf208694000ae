import os
import threading
import time

import dask
import pytest
from distributed import Client, LocalCluster
from joblib import parallel_config
from pandas.testing import assert_frame_equal

from tests.studies import fit, outcome, small_study

pytestmark = pytest.mark.filterwarnings("ignore::ResourceWarning")
X, SHEET, SETS = small_study(n=40, n_genes=2000, n_sets=30)


@pytest.fixture(scope="module")
def client():
    settings = {"host": "127.0.0.1", "dashboard_address": None, "silence_logs": 100}
    scheduler = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    # Dask drops spare copies of data every two seconds. Here it never misses a chance to.
    eager = {"distributed.scheduler.active-memory-manager.interval": "2ms"}
    with (
        dask.config.set(eager),
        LocalCluster(
            n_workers=2, threads_per_worker=1, scheduler_kwargs=scheduler, **settings
        ) as cluster,
        Client(cluster) as client,
    ):
        yield client


def tasks_run(dask_worker):
    return dask_worker.state.executed_count


def data_transfers(dask_worker):
    return sum("unpack" in str(entry["keys"]) for entry in dask_worker.transfer_incoming_log)


@pytest.mark.parametrize("y", ["group", "survival"])
def test_a_cluster_gives_the_local_result_and_gets_the_data_once(client, y):
    settings = {"n_permutations": 10_000, "restandardize": "data"}
    tasks, transfers = client.run(tasks_run), client.run(data_transfers)
    with parallel_config(backend="dask"):
        spread = fit(SETS, X, outcome(SHEET, y), **settings)
    local = fit(SETS, X, outcome(SHEET, y), **settings)
    assert_frame_equal(spread.results_, local.results_, check_exact=True)
    assert all(after > tasks[worker] for worker, after in client.run(tasks_run).items())
    # One worker gets it from the scheduler, and the other from that worker.
    assert sum(client.run(data_transfers).values()) - sum(transfers.values()) == 1


def test_the_worker_that_first_held_the_data_may_die(client):
    settings = {"n_permutations": 100_000, "restandardize": "data"}
    pids, before, killed = client.run(os.getpid), client.run(tasks_run), []

    def kill_once_busy():
        first_holder, deadline = None, time.monotonic() + 60
        while not killed and time.monotonic() < deadline:
            holders = [w for key, w in client.who_has().items() if "unpack" in str(key) and w]
            first_holder = first_holder or (holders and holders[0][0])
            if first_holder and client.run(tasks_run)[first_holder] > before[first_holder] + 1:
                os.kill(pids[first_holder], 9)
                killed.append(first_holder)
            time.sleep(0.005)

    killer = threading.Thread(target=kill_once_busy)
    killer.start()
    with parallel_config(backend="dask"):
        spread = fit(SETS, X, SHEET["group"], **settings)
    killed_in_time = bool(killed)
    killer.join()
    assert killed_in_time
    assert_frame_equal(
        spread.results_, fit(SETS, X, SHEET["group"], **settings).results_, check_exact=True
    )
