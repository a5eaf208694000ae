import pytest

from sklearn_gsa._support.files import replacing


def write_and_fail(path):
    with replacing(path) as scratch:
        scratch.write_text("half")
        raise KeyboardInterrupt


def test_an_interrupted_write_leaves_the_earlier_file_and_nothing_else(tmp_path):
    path = tmp_path / "results.tsv"
    path.write_text("earlier")
    with pytest.raises(KeyboardInterrupt):
        write_and_fail(path)
    assert [(file.name, file.read_text()) for file in tmp_path.iterdir()] == [
        ("results.tsv", "earlier")
    ]
