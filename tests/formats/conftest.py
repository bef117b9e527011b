import io
import warnings

import openpyxl
import pytest

from asvm_mesa import read_complex


@pytest.fixture
def saved(tmp_path):
    """Save text or bytes. A dict gives the rows of each sheet of a workbook."""

    def save(content, name="network.txt"):
        if isinstance(content, dict):
            book = openpyxl.Workbook(write_only=True)
            for title, rows in content.items():
                sheet = book.create_sheet(title)
                for row in rows:
                    sheet.append(row)
            book.save(file := io.BytesIO())
            content = file.getvalue()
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


@pytest.fixture
def counts(read):
    """The voters, edges and simplices in some text, in which ``/`` ends a line."""

    def counts(text, name="network.txt", **options):
        complex = read(text.replace("/", "\n") + "\n", name, **options)
        return len(complex.nodes), len(complex.edges), len(complex.simplices)

    return counts
