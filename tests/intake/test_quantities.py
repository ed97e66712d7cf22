import random

import pytest

from railcap_core.intake.choices import read_choice
from railcap_core.intake.quantities import read_km_post, read_minutes, read_tracks
from railcap_core.model.tables import INPUT_TABLES
from tests.intake.reading import accepted, refusal


def test_a_km_post_reads_back_in_every_form():
    chance = random.Random(1)
    for _ in range(200):
        metres = chance.randrange(4_000_000)
        km, m = divmod(metres, 1000)
        nth, pk, past = km + 1, m // 100 + 1, m % 100
        for text in (
            f"{km}+{m:03}",
            f"км {km} + {m:03}",
            f"{km} км {m} м",
            f"{km}km {m}m",
            f"{nth} км пк {pk}+{past}",
            f"{nth}-km {pk}-piket {past} m",
            f"km {nth} picket {pk} + {past}",
            f"ПК {metres // 100}+{past:02}",
        ):
            assert read_km_post(text) * 1000 == metres, text


@pytest.mark.parametrize(
    "text", ["133+4", "134 км пк 11", "0 км пк 1", "-1+200", "12-14 км", "пк 4"]
)
def test_a_doubtful_km_post_is_not_read(text):
    assert read_km_post(text) is None


def test_a_span_of_time_reads_back_in_every_form():
    chance = random.Random(2)
    for _ in range(200):
        h, m, s = chance.randrange(3), chance.randrange(60), chance.randrange(60)
        for text in (
            f"{h}:{m:02}:{s:02}",
            f"{60 * h + m}'{s:02}\"",
            f"{60 * h + m}′ {s}″",
            f"{60 * h + m} мин. {s} сек.",
            f"{h} soat {m} daqiqa {s} soniya",
            f"{h}h{m}m{s}s",
        ):
            assert read_minutes(text) * 60 == pytest.approx(3600 * h + 60 * m + s), text


@pytest.mark.parametrize("text", ["16 мин 70 с", "30 с 16 мин", "16 м", "16 т", "16/18", "5 ч 5 ч"])
def test_a_doubtful_span_of_time_is_not_read(text):
    assert read_minutes(text) is None


def running_times(*cells):
    rows = (f"S;A{n};B{n};грузовых;{cell}\n" for n, cell in enumerate(cells))
    return "section;from_station;to_station;train_class;minutes\n" + "".join(rows)


@pytest.mark.parametrize(
    ("cells", "minutes"),
    [
        (("0:16", "1:30", "17,5"), [16, 90, 17.5]),
        (("16:30", "1:30", "8 мин"), [16.5, 1.5, 8]),
    ],
)
def test_the_column_settles_a_time_with_one_colon(tmp_path, cells, minutes):
    rows = accepted(tmp_path / "running_times.csv", running_times(*cells))
    assert [row["minutes"] for row in rows] == minutes


def test_a_time_that_nothing_settles_is_refused(tmp_path):
    assert "hours and minutes" in refusal(tmp_path / "running_times.csv", running_times("1:30"))


def test_track_counts_in_words():
    counts = {
        1: ("Однопутный", "однопутная", "bir yo‘lli", "бир йўлли", "single-track", "1-путный"),
        2: ("двухпутный участок", "икки йўлли", "Double", "2 пути", "2-х путный"),
        None: ("однопутный с двухпутными вставками", "1-2 пути", "1,5 пути", "путь"),
    }
    for count, texts in counts.items():
        assert [read_tracks(text) for text in texts] == [count] * len(texts)


@pytest.mark.parametrize(
    ("table", "column", "texts", "choice"),
    [
        ("services", "train_class", "скорые;пассажирских;пасс.;yo'lovchi poyezdlari", "passenger"),
        ("services", "train_class", "скоростные;High-speed trains", "high_speed"),
        ("services", "train_class", "сборных;terma poyezdlar;pickups", "pickup"),
        ("services", "train_class", "грузовые;поезда;не скорые;скорые и пригородные", None),
        ("freight_stats", "direction", "чётном направлении;четная;juft yo'nalishda", "even"),
        ("freight_stats", "direction", "нечетные;нечётного;toq yo'nalish", "odd"),
        ("sections", "signalling", "полуавтоматическая блокировка;полуавт.", "semi_automatic"),
        ("sections", "traction", "электрическая тяга;электр.;elektr tortish", "electric"),
        ("stations", "kind", "разъезды;обгонные пункты", "loop"),
    ],
)
def test_a_choice_is_matched_by_its_stem(table, column, texts, choice):
    for text in texts.split(";"):
        assert read_choice(text, INPUT_TABLES[table].by_name[column]) == choice, text
