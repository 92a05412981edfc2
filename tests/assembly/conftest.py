import pytest

from tests.assembly.bench import Bench


@pytest.fixture
def bench():
    return Bench()
