"""Tiny workspaces that pull from a database."""

import json
import sqlite3
from contextlib import closing

from tests.support import make_workspace

WAGONS = (
    "SELECT id, 'A' AS station, 'Line' AS section, arrived_at, 'B' AS destination, wagon, gross_t "
    "FROM wagons"
)


def small_line(folder):
    return make_workspace(
        folder,
        sections="section,tracks,weight_even_t,weight_odd_t\nLine,1,3000,3000\n",
        stations="section,station,km\nLine,A,0\nLine,B,10\n",
    )


def configure(workspace, top="", **settings):
    source = {"name": "yard", "table": "wagon_flows", "url": "sqlite:///yard.db", "query": WAGONS}
    lines = [
        f"{key} = {json.dumps(value, ensure_ascii=False)}"
        for key, value in (source | settings).items()
    ]
    (workspace / "railcap.toml").write_text("\n".join([top, "[[sources]]", *lines]), "utf-8")


def change(workspace, script):
    with closing(sqlite3.connect(workspace / "yard.db")) as database:
        database.executescript(script)
