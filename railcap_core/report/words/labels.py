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
    "verdict": {
        "fits": Message("fits"),
        "tight": Message("tight"),
        "unknown": Message("unknown"),
        "short": Message("short"),
    },
    "horizon": {"today": Message("today"), "forecast": Message("forecast")},
    "limit_kind": {
        "stretch": Message("Stretches"),
        "crossing": Message("Crossing points"),
        "packets": Message("Crossing of packets"),
        "haulage": Message("Haulage"),
        "train_length": Message("Train length"),
        "empties": Message("Empty wagons"),
        "station_tracks": Message("Station tracks"),
        "throat": Message("Station throat"),
        "hump": Message("Hump"),
        "power": Message("Traction power"),
        "locomotives": Message("Locomotive fleet"),
    },
    "action": {
        "wait": Message("Wait"),
        "district": Message("District train"),
        "pickup": Message("Pickup train"),
        "mixed": Message("Mixed train"),
    },
    "cost_part": {
        "forming": Message("Collecting and forming"),
        "stations": Message("Intermediate stations"),
        "running": Message("Running"),
        "arrival": Message("Arrival"),
        "sorting": Message("Sorting"),
    },
    "reference_point": {
        "front": Message("front"),
        "middle": Message("middle"),
        "rear": Message("rear"),
    },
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
        "m/s²": Message("m/s²"),
        "years": Message("years"),
        "degrees": Message("degrees"),
        "kN": Message("kN"),
        "N": Message("N"),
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
