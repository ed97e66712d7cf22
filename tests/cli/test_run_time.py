"""The run-time command, against TrainRuns.jl, a plain calculation and real profiles."""

import json

import pytest
import yaml

from tests.studies.traction.reference import reference_seconds
from tests.support import ROOT, public_data, railcap

EXAMPLE = ROOT / "data" / "example" / "traction"
TRAINRUNS_SECONDS = {
    "freight": {"const": 745.07, "slope": 840.82, "speed": 750.45, "realworld": 8795.03},
    "local": {"const": 391.62, "slope": 395.52, "speed": 523.31, "realworld": 3437.53},
}
REAL_TRACKS_M = {
    "CH_Fribourg_Bern": 31240.7,
    "CH_Stadelhofen_Altstetten": 5790.0,
    "CH_StGallen_Wil": 29556.1,
    "CN_Songjiazhuang_Yizhuang": 22728.0,
    "SE_Vasteras_Kolback": 19305.4,
}
LOCO = {
    "id": "loco",
    "vehicle_type": "traction unit",
    "length": 19,
    "mass": 86,
    "mass_traction": 86,
    "speed_limit": 160,
    "rotation_mass": 1.1,
    "base_resistance": 2.5,
    "air_resistance": 6,
    "tractive_effort": [[0, 290000], [70, 260000], [110, 170000], [160, 115000]],
}
COACH = {
    "id": "coach",
    "vehicle_type": "passenger",
    "length": 27,
    "mass": 50,
    "load_limit": 12,
    "speed_limit": 140,
    "base_resistance": 2,
    "rolling_resistance": 0.7,
    "air_resistance": 3.6,
}
CAB_CAR = {**COACH, "id": "cab", "mass": 58, "rotation_mass": 1.04, "air_resistance": 5}
WAGON = {**COACH, "id": "wagon", "vehicle_type": "freight", "length": 14, "load_limit": 40}
UNIT = {
    **LOCO,
    "id": "unit",
    "vehicle_type": "multiple unit",
    "mass": 130,
    "load_limit": 30,
    "rolling_resistance": 1.3,
    "a_braking": -0.7,
    "tractive_effort": [[0, 170000], [40, 160000], [100, 70000]],
}
BARE = {"id": "bare", "vehicle_type": "traction unit", "length": 15, "mass": 70}
SECTIONS = [[0, 60, 2], [600, 160, 14], [3000, 50, 0], [3100, 120, -9], [6000, 120, 0]]


def write(file, content):
    file.write_text(content if isinstance(content, str) else yaml.safe_dump(content))
    return file


def train_file(folder, *vehicles):
    train = {"id": "t", "name": "Test", "formation": [each["id"] for each in vehicles]}
    described = list({each["id"]: each for each in vehicles}.values())
    return write(folder / "train.yaml", {"trains": [train], "vehicles": described})


def path_file(folder, sections=SECTIONS, **more):
    path = {"id": "p", "characteristic_sections": sections, **more}
    return write(folder / "path.yaml", {"paths": [path]})


def run_time(*arguments):
    outcome = railcap("run-time", *arguments, "--json")
    assert outcome.code == 0, outcome.err
    return json.loads(outcome.out)


def refusal(*arguments):
    outcome = railcap("run-time", *arguments)
    assert (outcome.code, outcome.out) == (1, "")
    return outcome.err


@pytest.mark.parametrize("train", TRAINRUNS_SECONDS)
@pytest.mark.parametrize("path", ["const", "slope", "speed", "realworld"])
def test_agrees_with_trainruns(train, path):
    found = run_time(
        public_data("trainruns", "trains", f"{train}.yaml"),
        public_data("trainruns", "paths", f"{path}.yaml"),
    )
    assert found["seconds"] == pytest.approx(TRAINRUNS_SECONDS[train][path], rel=0.01)
    assert found["notes"] == []


@pytest.mark.parametrize("track", REAL_TRACKS_M)
@pytest.mark.parametrize("train", ["local", "example"])
def test_halving_the_step_changes_no_time_on_real_profiles(track, train):
    local = public_data("trainruns", "trains", "local.yaml")
    files = (local if train == "local" else EXAMPLE / "train.yaml",)
    files += (public_data("ttobench", f"{track}.json"),)
    coarse = run_time(*files)
    fine = run_time(*files, "--step", coarse["step_m"] / 2)
    assert coarse["distance_km"] == pytest.approx(REAL_TRACKS_M[track] / 1000)
    assert coarse["seconds"] != fine["seconds"]
    for one, other in zip(coarse["legs"], fine["legs"], strict=True):
        assert one["seconds"] == pytest.approx(other["seconds"], rel=0.001)


@pytest.mark.parametrize(
    "vehicles",
    [
        [LOCO, COACH, COACH, COACH, COACH, CAB_CAR],
        [UNIT],
        [UNIT, UNIT],
        [LOCO, LOCO, *[WAGON] * 25],
        [BARE, *[WAGON] * 6, LOCO],
    ],
    ids=["coaches", "multiple unit", "coupled units", "double-headed", "optional keys missing"],
)
def test_other_trains_agree_with_a_plain_calculation(tmp_path, vehicles):
    found = run_time(train_file(tmp_path, *vehicles), path_file(tmp_path))
    assert found["seconds"] == pytest.approx(reference_seconds(vehicles, SECTIONS), rel=0.001)


def test_the_later_path_schema_keeps_the_values_that_a_row_leaves_out(tmp_path):
    train = train_file(tmp_path, UNIT)
    listed = run_time(
        train, path_file(tmp_path, [[0, 80, 5], [900, 40, 5], [1500, 40, 20], [3e3, 40, 0]])
    )
    named = [
        {"position": 0, "speed": 80, "resistance": 5},
        {"position": 900, "speed": 40},
        {"position": 1500, "resistance": 20},
        {"position": "3e3", "speed": 40},
    ]
    points = [{"position": 1200, "id": "no", "measure": "middle"}]
    found = run_time(train, path_file(tmp_path, named, points_of_interest=points))
    assert found["seconds"] == pytest.approx(listed["seconds"], rel=1e-6)
    assert (found["points"][0]["name"], found["points"][0]["speed_kmh"]) == (
        "no",
        pytest.approx(40),
    )


def test_a_path_towards_lower_km_is_run_in_its_own_order(tmp_path):
    train = train_file(tmp_path, LOCO, *[WAGON] * 12)
    rising = run_time(train, path_file(tmp_path))
    falling = run_time(train, path_file(tmp_path, [[50_000 - m, *rest] for m, *rest in SECTIONS]))
    assert falling["seconds"] == pytest.approx(rising["seconds"])
    assert (falling["legs"][0]["from_km"], falling["legs"][0]["to_km"]) == (50, 44)


def test_the_rear_passes_a_point_one_train_length_after_the_front(tmp_path):
    points = [[3000, "a", "front"], [3000, "a", "rear"], [5990, "b", "rear"]]
    path = path_file(tmp_path, [[0, 36, 0], [6000, 36, 0]], points_of_interest=points)
    front, rear, beyond = run_time(train_file(tmp_path, LOCO, COACH, COACH), path)["points"]
    assert rear["seconds"] - front["seconds"] == pytest.approx((19 + 2 * 27) / 10)
    assert beyond["seconds"] is None


def test_the_margin_stretches_the_time(tmp_path):
    files = (train_file(tmp_path, UNIT), path_file(tmp_path))
    assert run_time(*files, "--margin", "7")["seconds"] == pytest.approx(
        1.07 * run_time(*files)["seconds"]
    )


def test_a_stall_names_the_place(tmp_path):
    """237.8 kN of gradient less 137.3 kN of effort take 10 m/s from 1030.3 t in 512.49 m."""
    wagon = {"id": "w", "vehicle_type": "freight", "length": 10, "mass": 900}
    path = path_file(tmp_path, [[0, 36, 0], [2000, 36, 25], [9000, 36, 0]])
    assert "stalls at km 2.512" in refusal(train_file(tmp_path, BARE, wagon), path)
    path = path_file(tmp_path, [[4000, 36, 25], [9000, 36, 0]])
    assert "cannot start at km 4.000" in refusal(train_file(tmp_path, BARE, wagon), path)


@pytest.mark.parametrize(
    ("suffix", "start"), [("png", b"\x89PNG"), ("svg", b"<?xml"), ("pdf", b"%PDF")]
)
def test_prints_for_people_and_plots(tmp_path, suffix, start):
    plot = tmp_path / f"speed.{suffix}"
    outcome = railcap("run-time", EXAMPLE / "train.yaml", EXAMPLE / "path.yaml", "--plot", plot)
    assert (outcome.code, outcome.err) == (0, "")
    assert "1,892 t, 313 m" in outcome.out
    assert "summit (front)" in outcome.out
    assert plot.read_bytes().startswith(start)


@pytest.mark.parametrize(
    ("vehicle", "said"),
    [
        ({**LOCO, "mass": "heavy"}, '"loco", mass: "heavy" is not a number'),
        ({**LOCO, "mass": 86_000}, "mass: 86000 is outside"),
        ({**LOCO, "mass_traction": 90}, "mass_traction: 90 is outside 0 to 86 t"),
        ({**LOCO, "length": None}, '"length" is missing'),
        ({**LOCO, "tractive_effort": [[0, 290], [100, 150]]}, "Forces are in newtons"),
        ({**LOCO, "tractive_effort": [[0, 290000, 1]]}, "[speed, force] is expected"),
        ({**LOCO, "a_braking": 0}, "cannot brake"),
        ({**LOCO, "vehicle_type": "engine"}, '"engine" is not one of'),
        ({**LOCO, "traction": {"rated_power": 5600}}, "schema 2022.05"),
        (WAGON, "no traction unit"),
    ],
)
def test_a_bad_train_is_refused_with_its_place(tmp_path, vehicle, said):
    error = refusal(train_file(tmp_path, vehicle), path_file(tmp_path))
    assert said in error
    assert "train.yaml" in error


@pytest.mark.parametrize(
    ("content", "said"),
    [
        ("", "empty"),
        ("paths: [", "not valid YAML"),
        ("paths: []", "needs 1 or more"),
        ("trains: []", "train first and the path second"),
        ("paths: [{characteristic_sections: [[0, 60, 0]]}]", "needs 2 or more"),
        ("paths: [{characteristic_sections: [[0, 0, 0], [9, 60, 0]]}]", "entry 1, speed: 0"),
        ("paths: [{characteristic_sections: [[0, 60, .nan], [9, 60, 0]]}]", "not a number"),
        ("paths: [{characteristic_sections: [[5, 60, 0], [5, 60, 0]]}]", "shorter than a metre"),
        ("paths: [{characteristic_sections: [{position: 0}, {position: 9}]}]", "needs both"),
    ],
)
def test_a_bad_path_is_refused_with_its_place(tmp_path, content, said):
    error = refusal(train_file(tmp_path, UNIT), write(tmp_path / "path.yaml", content))
    assert said in error
    assert "path.yaml" in error


def test_a_misspelt_key_is_pointed_out(tmp_path):
    slipped = {**BARE, "tractive_efort": LOCO["tractive_effort"]}
    notes = " ".join(run_time(train_file(tmp_path, slipped), path_file(tmp_path))["notes"])
    assert 'Did you mean "tractive_effort"?' in notes
    assert "The time will be too short" in notes


def test_a_missing_file_and_wrong_options(tmp_path):
    files = (train_file(tmp_path, UNIT), path_file(tmp_path))
    assert "nowhere.yaml" in refusal(tmp_path / "nowhere.yaml", files[1])
    assert 'none has the id "x"' in refusal(*files, "--train", "x")
    for option in (["--step", "0"], ["--margin", "nan"], ["--plot", "speed.doc"]):
        assert railcap("run-time", *files, *option).code == 2
