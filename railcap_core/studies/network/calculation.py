"""Works out the network's results from its sections' results."""

from railcap_core.model.results import Results
from railcap_core.studies.network.corridors import corridor_reserves, corridor_shortfalls
from railcap_core.studies.network.inputs import NetworkInputs
from railcap_core.studies.network.programme.rows import programme_rows
from railcap_core.studies.network.routing import routers
from railcap_core.studies.network.routing_rows import routing_rows


def calculate_network(inputs: NetworkInputs) -> Results:
    reserves = corridor_reserves(inputs)
    solved = list(routers(inputs))
    plans = programme_rows(inputs, (routed for routed, _ in solved))
    return Results(
        [*reserves, *corridor_shortfalls(reserves), *routing_rows(inputs, solved), *plans]
    )
