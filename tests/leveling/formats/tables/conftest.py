import pytest

import ngsfmt


@pytest.fixture
def read(tmp_path):
    """The survey in a file of this text or these bytes."""

    def read_content(content, **options):
        path = tmp_path / "table.csv"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return ngsfmt.read(path, **options)

    return read_content
