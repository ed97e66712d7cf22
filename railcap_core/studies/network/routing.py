"""Routes flows over a network: the most tonnes, and then the fewest tonne-km."""

from collections.abc import Sequence

from railcap_core.model.network import Flow, Network, RoutedDemand, Routing
from railcap_core.studies.network.inputs import NetworkInputs


def route(network: Network, flows: Sequence[Flow], base_mt: Sequence[float] = ()) -> Routing:
    """``base_mt`` is the traffic that each link has already."""
    raise NotImplementedError


def headroom(
    network: Network, flows: Sequence[Flow], base_mt: Sequence[float] = ()
) -> float | None:
    """The factor by which all flows that have a route can grow; None where nothing limits."""
    raise NotImplementedError


def closures(
    network: Network, flows: Sequence[Flow], base_mt: Sequence[float] = ()
) -> dict[str, tuple[float, float]]:
    """Each section's lost_mt and extra_mtkm."""
    raise NotImplementedError


def route_demands(inputs: NetworkInputs) -> list[RoutedDemand]:
    """Today's flows and each forecast year, in every scenario."""
    raise NotImplementedError
