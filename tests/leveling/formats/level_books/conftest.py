from tests.leveling.formats.tables.conftest import read

__all__ = ["read"]
