"""Speed against distance for one run, above the gradients that explain it."""

from itertools import pairwise
from pathlib import Path

import matplotlib

from railcap_core.report.charts import palette
from railcap_core.report.charts.canvas import drawing, wrap
from railcap_core.report.words.locale import Locale
from railcap_core.studies.traction.formulas import KMH_PER_M_S
from railcap_core.studies.traction.journey import RunningPath
from railcap_core.studies.traction.motion import SpeedProfile
from railcap_core.studies.traction.train import TrainDynamics

# Without a date in it, the same run gives the same file.
_UNDATED = {".svg": {"Date": None}, ".pdf": {"CreationDate": None}}


def save_speed_plot(
    file: Path,
    title: str,
    train: TrainDynamics,
    path: RunningPath,
    speed_profile: SpeedProfile,
    locale: Locale,
) -> None:
    route, start_m, end_m = path.route, path.stops_m[0], path.stops_m[-1]
    edges_m = [start_m, *(each for each in route.starts_m if start_m < each < end_m), end_m]
    segments = [route.segments[route.index(from_m)] for from_m, _ in pairwise(edges_m)]
    edges_km = [route.km(each) for each in edges_m]
    limits_kmh = [min(each.limit_kmh, train.max_speed_kmh) for each in segments]
    with drawing(locale, height_mm=105) as canvas:
        canvas.figure.set_layout_engine("constrained", w_pad=0.12, h_pad=0.08)
        above, below = canvas.figure.subplots(2, sharex=True, height_ratios=(3, 1))
        above.set_title(wrap(title, 90), pad=18)
        above.stairs(
            limits_kmh,
            edges_km,
            baseline=None,
            color=palette.RED,
            ls="--",
            label=locale.say("Speed limit"),
        )
        above.plot(
            [route.km(each) for each in speed_profile.distances_m],
            [KMH_PER_M_S * each for each in speed_profile.speeds_m_s],
            color=palette.NAVY,
            label=locale.say("Speed"),
        )
        above.set(
            ylabel=locale.say("Speed, km/h"), ylim=(0, None), xlim=(edges_km[0], edges_km[-1])
        )
        above.legend(loc="lower right", bbox_to_anchor=(1, 1), ncols=2)
        resistances = [each.resistance_permille for each in segments]
        below.stairs(resistances, edges_km, fill=True, color=palette.BLUE)
        below.set(xlabel=locale.say("Position, km"), ylabel=locale.say("Gradient and\ncurves, ‰"))
        with matplotlib.rc_context({"svg.fonttype": "path"}):
            metadata = _UNDATED.get(file.suffix.lower())
            canvas.figure.savefig(file, dpi=200, facecolor=palette.WHITE, metadata=metadata)
