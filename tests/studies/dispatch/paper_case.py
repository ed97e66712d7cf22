"""The paper's yard priced by plain arithmetic, from "Costs" in docs/dispatch.md.

The line is 100 km and 2 h long, with a station every 20 km. The time norms are the defaults.
"""

WAGON_H, TRAIN_H, SHUNTING_H, KWH, TKM = 973, 157_585, 218_913, 450, 10
# An hour of 50 wagons with the train locomotive, and with the shunter.
HAULED_H, SHUNTED_H = TRAIN_H + 50 * WAGON_H, SHUNTING_H + 50 * WAGON_H


def tkm(wagons_by_km):
    """A wagon of 70 t goes to its station, and one of 22 t from there to the far end."""
    return sum(wagons * (70 * km + 22 * (100 - km)) for km, wagons in wagons_by_km.items())


def train_parts(stops, wagon_tkm=0):
    """A train of 50 wagons, without their wait. Starting and stopping take 6 min."""
    return {
        "forming": (20 + 4 * stops) / 60 * SHUNTED_H + 40 / 60 * HAULED_H,
        "stations": stops * ((30 + 6) / 60 * HAULED_H + 150 * KWH),
        "running": (2 + 6 / 60) * HAULED_H + (276 * 100 + wagon_tkm) * TKM,
        "arrival": 30 / 60 * HAULED_H,
        "sorting": 20 / 60 * SHUNTED_H,
    }


def train_cost(stops, wagon_tkm=0):
    return sum(train_parts(stops, wagon_tkm).values())
