import pytest
from hypothesis import HealthCheck, settings

# Its helpers assert, and their failures should show the values too.
pytest.register_assert_rewrite("search_support")

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, max_examples=40, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")
