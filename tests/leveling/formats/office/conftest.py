import pytest

import ngsfmt


@pytest.fixture
def saved(tmp_path):
    """Save text or bytes under a name that says nothing of its format."""

    def save(content, name="input"):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save


@pytest.fixture
def read(saved):
    """The survey in some text."""
    return lambda content, **options: ngsfmt.read(saved(content), **options)
