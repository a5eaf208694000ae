import pytest

from sklearn_gsa._core.features import METHODS
from sklearn_gsa._inputs import chunks
from tests.studies import small_study


@pytest.fixture(params=list(METHODS))
def method(request):
    return request.param


@pytest.fixture
def study():
    return small_study(n=45)


@pytest.fixture
def small_chunks(monkeypatch):
    """Cut the study into seven chunks of rows, three panels and several blocks of columns."""
    monkeypatch.setattr(chunks, "_CELLS_IN_CHUNK", 7 * 60)
    monkeypatch.setattr(chunks, "_STORED_IN_PANEL", 500)
