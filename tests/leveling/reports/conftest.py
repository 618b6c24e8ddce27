import pytest

import ngsfmt
from tests.leveling.reports.surveys import ACCEPTED, everything_wrong, text_of


@pytest.fixture(scope="session")
def submission():
    return text_of(ngsfmt.check(ACCEPTED), "html")


@pytest.fixture(scope="session")
def rejection():
    return text_of(everything_wrong(), "html")
