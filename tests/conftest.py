import json
import os
from pathlib import Path
from typing import NamedTuple

import pytest
from hypothesis import settings

from ngsfmt.cli import main

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=50)
settings.load_profile("seeded")
# A fault of the program should fail a test with its traceback.
os.environ["NGSFMT_DEBUG"] = "1"


class Ran(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


@pytest.fixture
def run(capsys):
    """Run the command in this process: run("check", path, "--format", "json").json"""

    def run_command(*arguments):
        capsys.readouterr()
        try:
            status = main([str(one) for one in arguments])
        except SystemExit as stop:
            status = stop.code
        return Ran(status, *capsys.readouterr())

    return run_command


@pytest.fixture(scope="session")
def reference():
    """The folder of real files and other programs' results, which belong to their authors."""
    beside = Path(__file__).parents[2] / "shared" / "data"
    folder = Path(os.environ.get("NGSFMT_REFERENCE_DATA", beside))
    if not folder.is_dir():
        pytest.skip("the reference data are not here; NGSFMT_REFERENCE_DATA names their folder")
    return folder
