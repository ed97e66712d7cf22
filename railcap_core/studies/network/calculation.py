"""Works out the network's results from its sections' results."""

from railcap_core.model.results import Results
from railcap_core.studies.network.corridors import corridor_reserves, corridor_shortfalls
from railcap_core.studies.network.inputs import NetworkInputs


def calculate_network(inputs: NetworkInputs) -> Results:
    reserves = corridor_reserves(inputs)
    return Results([*reserves, *corridor_shortfalls(reserves)])
