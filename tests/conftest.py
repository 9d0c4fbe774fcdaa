import sys

import numpy as np
import pytest
from hypothesis import HealthCheck, settings
from threadpoolctl import threadpool_limits

from ppa_core import Lasso

MAIN = sys.modules["__main__"]

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, max_examples=40, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture(scope="session", autouse=True)
def one_blas_thread():
    with threadpool_limits(1):
        yield


@pytest.fixture(autouse=True)
def own_main_module():
    """Streamlit leaves the app as `__main__`, which a process spawned by a later test would run."""
    sys.modules["__main__"] = MAIN


@pytest.fixture(scope="session")
def small():
    return Lasso.generate(60, 150, 6)


@pytest.fixture(scope="session")
def default():
    return Lasso.generate()


@pytest.fixture
def rng():
    return np.random.default_rng(0)
