import errno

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


def fill_the_disk(path, named):
    # The command's writers stand inside one another like this.
    with replacing(path.with_name("other")), replacing(path) as outer, replacing(outer) as scratch:
        raise OSError(errno.ENOSPC, "No space left on device", str(scratch) if named else None)


@pytest.mark.parametrize("named", [False, True])
def test_a_failed_write_names_the_users_path(tmp_path, named):
    with pytest.raises(OSError, match="No space left") as raised:
        fill_the_disk(tmp_path / "report.html", named)
    assert raised.value.filename == str(tmp_path / "report.html")
