from tests.formats.tables.conftest import read

__all__ = ["read"]
