"""How a published figure follows from its inputs, and why two figures differ."""

from railcap_core.studies.explain.derivation import FIGURES, derive
from railcap_core.studies.explain.steps import Step

__all__ = ["FIGURES", "Step", "derive"]
