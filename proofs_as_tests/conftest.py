"""The quick, seeded profile is the default. The other is ``--hypothesis-profile thorough``."""

from hypothesis import HealthCheck, settings

_common = settings(deadline=None, suppress_health_check=list(HealthCheck), print_blob=True)
settings.register_profile("quick", _common, max_examples=80, derandomize=True, database=None)
settings.register_profile("thorough", _common, max_examples=1000, derandomize=False)
settings.load_profile("quick")
