import warnings

import pytest

from asvm_mesa import read_complex


@pytest.fixture
def saved(tmp_path):
    def save(content, name="network.txt"):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return tmp_path / name

    return save


@pytest.fixture
def read(saved):
    """The complex in some content. What the reader said of it is then in ``read.notes``."""

    def read(content, name="network.txt", **options):
        with warnings.catch_warnings(record=True) as notes:
            warnings.simplefilter("always")
            complex = read_complex(saved(content, name), **options)
        read.notes = "\n".join(str(note.message) for note in notes)
        return complex

    return read
