import pytest

from tests.support.servers import PUMP, serving


@pytest.fixture(scope="session")
def pump():
    with serving(PUMP) as client:
        yield client
