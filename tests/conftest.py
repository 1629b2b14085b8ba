import os
from functools import cache
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

import rcbim
from sample_models import immeuble

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def sample():
    return rcbim.run(immeuble.build().model, enrich=False)


@pytest.fixture(scope="session")
def outside_models():
    folder = os.environ.get("RCBIM_TEST_MODELS")
    if not folder or not Path(folder).is_dir():
        pytest.skip("RCBIM_TEST_MODELS does not name a folder of outside models")
    return Path(folder)


@pytest.fixture(scope="session")
def outside(outside_models):
    """The result for a model, by its file's name."""
    return cache(lambda name: rcbim.run(outside_models / name))
