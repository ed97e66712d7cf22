"""The words for the fixed values of the tables, and for units."""

from railcap_core.common.messages import Message

LABELS: dict[str, dict[str, Message]] = {
    "scenario": {"current": Message("current")},
    "direction": {"even": Message("even"), "odd": Message("odd"), "both": Message("both")},
    "train_class": {
        "freight": Message("freight"),
        "high_speed": Message("high-speed"),
        "passenger": Message("passenger"),
        "suburban": Message("suburban"),
        "accelerated": Message("accelerated"),
        "pickup": Message("pickup"),
        "heavy": Message("heavy"),
    },
    "variant": {"low": Message("low"), "base": Message("base"), "high": Message("high")},
    "basis": {"total": Message("total"), "additional": Message("additional")},
    "traction": {"electric": Message("electric"), "diesel": Message("diesel")},
    "signalling": {
        "semi_automatic": Message("semi-automatic block"),
        "automatic": Message("automatic block"),
    },
    "scheme": {"best": Message("best")},
    "line_type": {
        "mixed": Message("mixed traffic"),
        "high_speed": Message("high-speed"),
        "suburban": Message("suburban"),
    },
    "demand_growth": {"linear": Message("on a straight line"), "step": Message("in steps")},
    "rail": {"jointed": Message("jointed"), "welded": Message("welded")},
    "period": {"day": Message("whole day"), "peak": Message("peak hour")},
    "unit": {
        "Mt/year": Message("Mt a year"),
        "Mt": Message("Mt"),
        "t": Message("t"),
        "km": Message("km"),
        "km/h": Message("km/h"),
        "m": Message("m"),
        "h": Message("h"),
        "min": Message("min"),
        "min/day": Message("min a day"),
        "pairs/day": Message("pairs a day"),
        "/day": Message("a day"),
        "trains/day": Message("trains a day"),
        "kWh": Message("kWh"),
        "t/m": Message("t/m"),
    },
}

# Whole phrases, for where a label would have to agree with the words around it. A translation asks
# for one by its form, as in {direction:in}.
PHRASES: dict[tuple[str, str], dict[str, Message]] = {
    ("direction", "in"): {
        "even": Message("in the even direction"),
        "odd": Message("in the odd direction"),
        "both": Message("in both directions"),
    },
    ("direction", "trains"): {
        "even": Message("even trains"),
        "odd": Message("odd trains"),
        "both": Message("trains of both directions"),
    },
    ("train_class", "trains"): {
        "freight": Message("freight trains"),
        "high_speed": Message("high-speed trains"),
        "passenger": Message("passenger trains"),
        "suburban": Message("suburban trains"),
        "accelerated": Message("accelerated trains"),
        "pickup": Message("pickup trains"),
        "heavy": Message("heavy trains"),
    },
}
