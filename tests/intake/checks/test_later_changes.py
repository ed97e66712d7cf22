"""Rows that were written at another time, or by another hand, than those they refer to."""

from tests.support import edit, make_like_sections, make_workspace, railcap


def test_a_loops_halves_are_doubted_once_their_stretch_is_corrected(tmp_path):
    make_like_sections(tmp_path, {"North": 1000})
    minutes = {"AM": 15, "MB": 15, "BM": 15.5, "MA": 15.5}
    halves = "".join(f"North,loop,{a},{b},{t}\n" for (a, b), t in minutes.items())
    make_workspace(
        tmp_path,
        stations_loop="section,scenario,station,km\nNorth,loop,M,10\n",
        running_times_loop="section,scenario,from_station,to_station,minutes\n" + halves,
    )
    assert "halves" not in railcap("check", "-w", tmp_path).err
    edit(tmp_path, "running_times.csv", "A,B,30", "A,B,50")
    assert (
        "from A to B take 30 min, but the whole stretch takes 50"
        in railcap("check", "-w", tmp_path).err
    )


def test_a_station_is_found_with_e_for_yo(tmp_path):
    make_workspace(
        tmp_path,
        sections="section,tracks,weight_even_t,weight_odd_t\nN,1,2000,2000\n",
        stations="section,station,km\nN,Ёлкино,0\nN,Озёрная,20\n",
        running_times="section,from_station,to_station,minutes\nN,Елкино,Озерная,30\n"
        "N,Озерная,Елкино,30\n",
    )
    assert railcap("check", "-w", tmp_path).code == 0
