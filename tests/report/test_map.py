import math
import random
from itertools import combinations, pairwise
from xml.etree import ElementTree

import pytest

from railcap_core.report.charts.map_layout import lay_out
from railcap_core.report.charts.network_map import Callout, Legend, MapLine, Panel, network_map
from railcap_core.report.charts.sketch import text_width

SVG = "{http://www.w3.org/2000/svg}"


def grid(side, located):
    """A mesh of sections with two stations inside each, of which a share has coordinates."""
    chance = random.Random(side)
    places = {(x, y): f"Узловая станция {x}-{y}" for x in range(side) for y in range(side)}
    links = []
    for (x, y), name in places.items():
        for other in filter(None, (places.get((x + 1, y)), places.get((x, y + 1)))):
            stops = pairwise([name, f"{name}{other}1", f"{name}{other}2", other])
            links += [(*stop, chance.uniform(10, 40)) for stop in stops]
    lat_lon = {
        name: (38 + y * 0.5 + chance.random() / 3, 60 + x + chance.random() / 2)
        for (x, y), name in places.items()
        if chance.random() < located
    }
    lines = [
        MapLine(a, b, chance.uniform(0, 20), chance.choice(["good"] * 9 + ["warning", "plain"]))
        for a, b, _ in links
    ]
    middle = lines[len(lines) // 2 :][:4]
    callouts = [Callout(each.start, each.end, "Ангрен – Поп: 100 %", "А → Б") for each in middle]
    panels = [Panel("Today", lines), Panel("2030", lines, callouts)]
    names = {name: name for name in places.values()}
    return network_map(lay_out(links, lat_lon), names, panels, Legend({"good": "fits"}, "20 Mt"))


def test_a_station_without_coordinates_stands_along_its_line_by_km():
    links = [("A", "B", 10), ("B", "C", 30), ("C", "D", 20)]
    layout = lay_out(links, {"A": (40, 70), "C": (41, 70)})
    (ax, ay), b, (cx, cy), d = (layout.points[name] for name in "ABCD")
    assert (layout.schematic, cx, ay - cy) == (False, ax, pytest.approx(111.2))  # north is up
    assert b == pytest.approx((ax, ay + (cy - ay) / 4))
    assert math.dist(d, (cx, cy)) > 10


@pytest.mark.parametrize("lat_lon", [{}, {"A": (40, 70)}, {"A": (40, 70), "B": (40, 71)}])
def test_parallel_lines_rings_branches_and_islands_lie_apart(lat_lon):
    pairs = ["AB", "Ax", "xB", "Ay", "yB", "Bp", "pq", "qB", "AC", "AD", "EF", "GH", "HI", "IG"]
    layout = lay_out([(a, b, 30) for a, b in pairs], lat_lon)
    gaps = [math.dist(*pair) for pair in combinations(layout.points.values(), 2)]
    assert (len(layout.points), layout.schematic) == (13, len(lat_lon) < 2)
    assert min(gaps) > max(gaps) / 30


@pytest.mark.parametrize(("side", "located"), [(2, 1), (13, 0), (13, 0.7)])
def test_labels_stay_on_the_map_and_off_each_other(side, located):
    svg = ElementTree.fromstring(grid(side, located))
    width, height = map(float, svg.get("viewBox").split()[2:])
    boxes = []
    for text in svg.iter(f"{SVG}text"):
        x, y, size = float(text.get("x")), float(text.get("y")), float(text.get("font-size", 8))
        right = x + text_width(text.text, bool(text.get("font-weight"))) * size / 8
        boxes.append((x, y - 0.8 * size, right, y + 0.2 * size))
    assert all(x0 >= 0 and y0 >= 0 and x1 <= width and y1 <= height for x0, y0, x1, y1 in boxes)
    for a, b in combinations(boxes, 2):
        assert a[2] <= b[0] or b[2] <= a[0] or a[3] <= b[1] or b[3] <= a[1]
    texts = [text.text for text in svg.iter(f"{SVG}text")]
    assert texts.count("Ангрен – Поп: 100 %") == 4
    assert sum(text.startswith("Узловая") for text in texts) >= 6


def test_width_follows_tonnes_and_names_stay_text():
    name = '<script>"&'
    lines = [MapLine("A", "B", 10, "bad", "a b.html", name), MapLine("B", "C", 5, "good")]
    layout = lay_out([("A", "B", 1), ("B", "C", 1)], {})
    drawn = network_map(layout, {"A": name}, [Panel(name, lines)], Legend({}, "10"))
    svg = ElementTree.fromstring(drawn)
    good, bad = (float(path.get("stroke-width")) for path in svg.findall(f"{SVG}path")[:2])
    assert (good - 0.8) / (bad - 0.8) == pytest.approx(0.5, abs=0.02)
    link = svg.find(f"{SVG}a")
    assert (link.get("href"), link[0].text) == ("./a%20b.html", name)
    assert [text.text for text in svg.iter(f"{SVG}text")].count(name) == 2
