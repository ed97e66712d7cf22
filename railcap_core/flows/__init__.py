"""Makes the modules of the top-level flows/ folder importable as ``railcap_core.flows.*``."""

import railcap_core.scheduling  # noqa: F401  (telemetry must be off before Prefect is imported)
from railcap_core.common.resources import resource

__path__.append(str(resource("flows")))
