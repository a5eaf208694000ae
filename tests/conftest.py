import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=25,
    suppress_health_check=[HealthCheck.too_slow, HealthCheck.function_scoped_fixture],
)
settings.load_profile("seeded")


@pytest.fixture(scope="session", autouse=True)
def _no_real_downloads(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("XDG_CACHE_HOME", str(tmp_path_factory.mktemp("cache")))
        for module in ("_download", "_msigdb", "_go", "_enrichr"):
            patch.setattr(f"sklearn_gsa.datasets.{module}.HOST", "no-such-scheme://blocked")
        patch.setattr("sklearn_gsa.datasets._download.PAUSES_SECONDS", (0, 0))
        yield


@pytest.fixture(scope="session")
def data_dir():
    """The folder of public data. Its tests skip without it, except in CI."""
    beside_checkout = Path(__file__).parents[2] / "shared" / "data"
    folder = Path(os.environ.get("SKLEARN_GSA_DATA", beside_checkout))
    if not (folder / "P53.cls").is_file():
        reason = "the public data are absent: set SKLEARN_GSA_DATA to their folder"
        (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)
    return folder


@pytest.fixture(scope="session")
def faults():
    """The folder of small made-up files, each of a kind that is easy to misread."""
    return Path(__file__).with_name("faults")


@pytest.fixture(scope="module")
def browser(tmp_path_factory):
    from tests.browser import open_browser

    yield from open_browser(tmp_path_factory)
