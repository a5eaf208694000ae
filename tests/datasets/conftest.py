import pytest

from sklearn_gsa.datasets import _download


@pytest.fixture(autouse=True)
def _no_real_downloads(monkeypatch, tmp_path):
    monkeypatch.setattr(_download, "HOST", "no-such-scheme://blocked")
    monkeypatch.setenv("no_proxy", "*")
    monkeypatch.setenv("HOME", str(tmp_path / "home"))
    monkeypatch.setenv("USERPROFILE", str(tmp_path / "home"))
