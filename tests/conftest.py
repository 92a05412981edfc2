import pytest
from hypothesis import settings

settings.register_profile("synth", derandomize=True, deadline=None, database=None, max_examples=40)
settings.load_profile("synth")


@pytest.fixture(autouse=True, scope="session")
def _private_state(tmp_path_factory):
    """No test touches the developer's own database or cache."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("SYNTH_HOME", str(tmp_path_factory.mktemp("home")))
        patch.delenv("SYNTH_DB", raising=False)
        yield
