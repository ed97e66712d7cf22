"""Speed against distance for one run, above the gradients that explain it."""

from itertools import pairwise

from railcap_core.report.charts import palette
from railcap_core.report.charts.plot import Plot, stairs
from railcap_core.report.charts.series import Style, draw_key
from railcap_core.report.charts.sketch import LINE_HEIGHT, WIDTH, Sketch, fit
from railcap_core.report.words.locale import Locale
from railcap_core.studies.traction.formulas import KMH_PER_M_S
from railcap_core.studies.traction.journey import RunningPath
from railcap_core.studies.traction.motion import SpeedProfile
from railcap_core.studies.traction.train import TrainDynamics

_HEIGHT, _GRADIENTS_TOP, _AXIS_WIDTH = 300.0, 208.0, 44.0


def speed_plot(
    title: str, train: TrainDynamics, path: RunningPath, speed_profile: SpeedProfile, locale: Locale
) -> str:
    route, start_m, end_m = path.route, path.stops_m[0], path.stops_m[-1]
    edges_m = [start_m, *(each for each in route.starts_m if start_m < each < end_m), end_m]
    segments = [route.segments[route.index(from_m)] for from_m, _ in pairwise(edges_m)]
    edges_km = [route.km(each) for each in edges_m]
    span = edges_km[0], edges_km[-1]

    above = Plot(y_name=locale.say("Speed, km/h"), x_span=span)
    limits_kmh = [min(each.limit_kmh, train.max_speed_kmh) for each in segments]
    limit = Style(palette.RED, 1, palette.DASHES[1])
    above.add([stairs(limits_kmh, edges_km)], limit, locale.say("Speed limit"))
    run = zip(speed_profile.distances_m, speed_profile.speeds_m_s, strict=True)
    speeds = [(route.km(at_m), KMH_PER_M_S * speed_m_s) for at_m, speed_m_s in run]
    above.add([speeds], Style(palette.NAVY), locale.say("Speed"))
    above.y_span = 0, 1.05 * above.highest()

    name = locale.say("Gradient and curves, ‰")
    below = Plot(locale.say("Position, km"), name, x_span=span)
    steps = stairs([each.resistance_permille for each in segments], edges_km)
    below.add([[(span[0], 0), *steps, (span[1], 0)]], Style(palette.BLUE, is_area=True))

    sketch, lines = Sketch(), fit(title, WIDTH, bold=True)
    for number, line in enumerate(lines):
        sketch.text(0, 6 + number * LINE_HEIGHT, line, bold=True)
    top = draw_key(sketch, above.key, 4 + LINE_HEIGHT * len(lines))
    above.draw(sketch, (0, WIDTH), (top, _GRADIENTS_TOP), locale, _AXIS_WIDTH)
    below.draw(sketch, (0, WIDTH), (_GRADIENTS_TOP, _HEIGHT), locale, _AXIS_WIDTH)
    return sketch.svg(_HEIGHT)
