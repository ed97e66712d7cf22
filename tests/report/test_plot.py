"""Where a plot puts its points and its words."""

import re
from itertools import pairwise
from xml.etree import ElementTree

import pytest

from railcap_core.report.charts.plot import Plot, side_by_side
from railcap_core.report.charts.series import Style
from railcap_core.report.charts.sketch import LINE_HEIGHT, WIDTH, text_width
from railcap_core.report.words.locale import Locale


def drawn(plot, language="en"):
    root = ElementTree.fromstring(side_by_side([plot], 60, Locale(language)))
    texts = {each.text: each.attrib for each in root.findall("{*}text")}
    return root, texts


def test_a_point_stands_where_the_axes_name_its_values():
    plot = Plot("$x$ <y>", x_in_years=True)
    plot.add([[(2020, 0.1), (2023, 0.4), (2026, 0.6)]], Style("#123456"), "a & b")
    root, texts = drawn(plot, "ru")
    (path,) = (each.get("d") for each in root.findall("{*}path[@stroke='#123456']")[1:])
    x, y = map(float, re.findall(r"[\d.]+", path)[2:4])
    assert x == pytest.approx(float(texts["2023"]["x"]) + text_width("2023") / 2, abs=0.11)
    assert y == pytest.approx(float(texts["0,4"]["y"]) - 0.36 * 8, abs=0.11)
    assert float(texts["0,6"]["y"]) < y
    assert {"$x$ <y>", "a & b"} <= texts.keys()


@pytest.mark.parametrize("points", [[], [(2025, 0)], [(2025, 7), (2026, 7)]])
def test_too_few_points_still_give_axes(points):
    plot = Plot(x_in_years=True)
    plot.add([points], Style("#123456", marker="dot"))
    root, texts = drawn(plot)
    assert len(root.findall("{*}circle")) == len(points)
    assert {str(year) for year, _ in points} <= texts.keys()


@pytest.mark.parametrize("level", [0, 5, 10])
def test_names_of_equal_levels_stay_apart_and_on_the_page(level):
    plot = Plot(x_span=(0, 1), y_span=(0, 10))
    for number in range(6):
        plot.level(level, f"Scenario {number}", Style("#123456"), "Capacity")
    _, texts = drawn(plot)
    names = [texts[f"Scenario {number}"] for number in range(6)]
    heights = sorted(float(each["y"]) for each in names)
    assert min(b - a for a, b in pairwise(heights)) >= LINE_HEIGHT
    assert heights[0] > float(texts["Capacity"]["y"]) + 8
    assert heights[-1] < 60 * 72 / 25.4
    assert all(float(each["x"]) + text_width("Scenario 0") <= WIDTH + 0.1 for each in names)
