from hypothesis import strategies as st

from railcap_core.model.build_line import build_line
from railcap_core.model.tables.dispatch import YardRow
from railcap_core.studies.dispatch.costs import Costs
from railcap_core.studies.dispatch.wagons import wagons_of
from railcap_core.studies.dispatch.yard import build_yard, rates_for
from tests.support import case_inputs


def costs_of(**norms):
    """The paper's yard, with other norms where given."""
    inputs = case_inputs("mixed-train")
    inputs.tables["yards"][0].update(norms)
    yard = build_yard(inputs.resolve(YardRow)[0], build_line(inputs))
    return Costs(yard, rates_for(yard, inputs))


def wagons(yard, groups):
    """Each group is an hour, a station's index, wagons, and the weight of each."""
    hours, stations, counts, weights = zip(*groups, strict=True)
    return wagons_of(
        yard, hours, stations, counts, [n * t for n, t in zip(counts, weights, strict=True)]
    )


def groups(most, wagons_each, heaviest_t=90):
    group = st.tuples(
        st.integers(0, 99),
        st.sampled_from([0, 1, 2, 3, 4, 4, 4]),
        st.integers(1, wagons_each),
        st.integers(22, heaviest_t),
    )
    return st.lists(group, min_size=1, max_size=most)
