import random
from datetime import datetime, timedelta

import pytest

from tests.support import make_workspace, query, railcap, run

HEADER = "Вагон;Станция операции;Операция;Дата операции;Станция назначения;Индекс поезда\n"
LINES = {
    "sections": "section,tracks,weight_even_t,weight_odd_t\nEast,1,3600,3200\nWest,1,3600,3200\n",
    "stations": "section,station,km,code\nEast,Янгиер,0,726100\nEast,Актепа,10,\nEast,Каштут,20,\n"
    "West,Бекат,0,\nWest,Янгиер,15,726100\nFar,Каштут,0,\nFar,Олис,30,\n",
    "yards": "station,section,norm_wagons\nЯнгиер,East,50\nЯнгиер,West,50\n",
}


def at(hours):
    return datetime(2025, 12, 1) + timedelta(hours=hours)


def export(*rows):
    return HEADER + "".join(
        f"{wagon};{station};{operation};{at(hours):%d.%m.%Y %H:%M};{to};{''.join(train)}\n"
        for wagon, station, operation, hours, to, *train in rows
    )


def stays(workspace):
    cells = "wagon, section, destination, arrived_at, departed_at"
    rows = query(workspace, f"SELECT {cells} FROM wagon_flows ORDER BY wagon, arrived_at")
    return [tuple(row.values()) for row in rows]


def warnings(workspace):
    return "\n".join(row["message"] for row in query(workspace, "FROM warnings"))


@pytest.mark.parametrize(
    ("case", "expected"),
    [
        ("dislocation-export", [("Актепа", "14:05", None, None), ("Каштут", "16:40", None, None)]),
        ("wagon-operations", [("Актепа", "14:05", "22:30", 91)]),
    ],
)
def test_an_offices_export(tmp_path, case, expected):
    run(make_workspace(tmp_path, f"files/{case}"))
    rows = query(
        tmp_path,
        "SELECT destination, strftime(arrived_at, '%H:%M'), strftime(departed_at, '%H:%M'), "
        "gross_t "
        "FROM wagon_flows WHERE station = 'Янгиер' AND arrived_at::DATE = '2025-12-05' ORDER BY 2",
    )
    assert [tuple(row.values()) for row in rows] == expected


def test_which_stays_count_and_for_which_section(tmp_path):
    yard = "ЯНГИЕР (726100)"
    text = export(
        (1, yard, "ПРИБ", 1, "Олис", "11"),
        (1, "726100", "ОТПР", 9, "Олис", "12"),
        (1, yard, "ПРИБ", 50, "БЕКАТ (726000)"),
        (2, yard, "ПРИБ", 1, "Каштут", "13"),
        (2, yard, "ОТПР", 2, "Каштут", "13"),
        (3, yard, "ПРСЛ", 3, "Каштут"),
        (4, yard, "ПРИБ", 4, "Москва"),
        (5, yard, "ОТПР", 5, "Каштут"),
        (7, yard, "ПРИБ", 5, ""),
        (6, "ст. Янгиер", "РАСФ", 6, "Актепа"),
        (6, "Актепа", "ХЗЧ", 20, "Актепа"),
    )
    run(make_workspace(tmp_path, export=text, **LINES))
    assert stays(tmp_path) == [
        ("1", "East", "Олис", at(1), at(9)),
        ("1", "West", "Бекат", at(50), None),
        ("6", "East", "Актепа", at(6), at(20)),
    ]
    said = warnings(tmp_path)
    assert "no destination: 1" in said
    for count in ("train: 2", "1 (Москва)", "arrival: 1", "1 (Актепа)", "short: 1", "long: 1"):
        assert count in said


def test_overlapping_exports_count_once_through_audit_and_rebuild(tmp_path):
    chance, rows, expected = random.Random(15), [], []
    for wagon in range(100, 160):
        hours = 0
        for _ in range(chance.randint(1, 3)):
            came, left = hours + chance.randint(1, 40), hours + chance.randint(50, 90)
            first, last = chance.choices(["Актепа", "Бекат"], k=2)
            rows += [(wagon, "Янгиер", "ПРИБ", came, first), (wagon, "Янгиер", "ОТПР", left, last)]
            rows += [(wagon, "Янгиер", "РАСФ", came + 1, first)] * chance.randint(0, 1)
            section = "East" if last == "Актепа" else "West"
            expected.append((str(wagon), section, last, at(came), at(left)))
            hours = left
    chance.shuffle(rows)

    def between(start, end):
        return export(*(row for row in rows if start <= row[3] < end))

    run(make_workspace(tmp_path, a=between(0, 70), b=between(30, 120), **LINES))
    run(make_workspace(tmp_path, c=between(100, 999)))
    assert stays(tmp_path) == expected
    assert railcap("audit", "-w", tmp_path).code == 0
    (tmp_path / "railcap.duckdb").unlink()
    assert railcap("rebuild", "-w", tmp_path).code == 0
    assert stays(tmp_path) == expected


def test_an_unknown_operation_is_taught_and_a_later_load_redirects(tmp_path):
    make_workspace(tmp_path, z=export((1, "Янгиер", "ХЗЧ", 1, "Актепа")), **LINES)
    refused = railcap("run", "-w", tmp_path, "--no-report")
    assert refused.code and '"ХЗЧ" is not known' in refused.err
    (tmp_path / "railcap.toml").write_text('[aliases.values]\n"ХЗЧ" = "arrival"', encoding="utf-8")
    run(tmp_path)
    run(make_workspace(tmp_path, a=export((1, "Янгиер", "ПРИБ", 1, "Бекат"))))
    assert stays(tmp_path) == [("1", "West", "Бекат", at(1), None)]
