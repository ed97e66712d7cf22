"""Sections for real timetables to run on."""

import json

from tests.support import make_workspace


def line_workspace(folder, stations, tracks=2):
    """``stations`` are a name, a km and a code each."""
    rows = "".join(f'L,"{name}",{km},{code}\n' for name, km, code in stations)
    sections = (
        f"section,tracks,weight_even_t,weight_odd_t,signalling,headway_min\n"
        f"L,{tracks},3000,3000,automatic,3"
    )
    return make_workspace(folder, sections=sections, stations=f"section,station,km,code\n{rows}")


def chinese_graph(path):
    """A pyETRC graph as stations and the text of a timetable table, and its trains."""
    graph = json.loads(path.read_text(encoding="utf-8"))
    km = {each["zhanming"]: each["licheng"] for each in graph["line"]["stations"]}
    trains = {
        each["checi"][0]: {
            call["zhanming"]: call for call in each["timetable"] if call["zhanming"] in km
        }
        for each in graph["trains"]
    }
    rows = [
        f"L,{name},{station},{call['ddsj']},{call['cfsj']}"
        for name, calls in trains.items()
        for station, call in calls.items()
    ]
    stations = [(name, position, "") for name, position in km.items()]
    return stations, "\n".join(["section,train,station,arrival,departure", *rows]), trains
