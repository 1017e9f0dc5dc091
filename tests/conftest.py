import pytest


@pytest.fixture
def one_step_a_request(monkeypatch):
    monkeypatch.setattr("callbacks.lanes.steps.STEP_SECONDS", -1)
