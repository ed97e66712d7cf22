"""Joins the sections into a network at the stations that they share."""

from railcap_core.model.network import Network
from railcap_core.model.tables.spec import CURRENT
from railcap_core.studies.network.inputs import NetworkInputs


def build_network(inputs: NetworkInputs, scenario: str = CURRENT) -> Network:
    """Stations come from ``inputs.given``, and capacities from the sections' ROUTING_TABLES."""
    raise NotImplementedError
