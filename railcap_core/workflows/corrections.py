"""Which runs show inputs that a later load has corrected. New software alone corrects none."""

import json
from collections.abc import Iterable, Sequence
from contextlib import suppress
from datetime import date

from railcap_core.common.names import name_key
from railcap_core.common.software import software
from railcap_core.common.workspace import Workspace
from railcap_core.model.tables.spec import Row
from railcap_core.warehouse.archive import sha256_of_text
from railcap_core.warehouse.connection import Connection, open_published
from railcap_core.warehouse.in_force import PLACE_COLUMNS, latest_load
from railcap_core.warehouse.runs import Run, read_runs, revision_before
from railcap_core.warehouse.section_inputs import read_od_flows, read_section_inputs
from railcap_core.workflows.current import open_current

_PLACE = {column.name for column in PLACE_COLUMNS}
_FLOWS = ""  # no section has this name
# The hash of each section's inputs, by its name's key.
_Hashes = dict[str, str]


def corrected_runs(
    workspace: Workspace, runs: Sequence[Run], *, remember: bool = False
) -> list[Run]:
    """Reading every month's inputs is slow, so one who holds the lock should ``remember`` them."""
    if not runs:
        return []
    with open_published(workspace) as con:
        latest, every = latest_load(con), read_runs(con)
        loaded_at = dict(con.execute("SELECT load_id, loaded_at FROM ledger.loads").fetchall())
    shown = {run.run_id: _revisions_shown(every, run) for run in runs}
    doubted = [run for run in runs if any(e.load_id != latest for e in shown[run.run_id])]
    version = sha256_of_text(repr(software()))[:16]
    keys = {
        (run.month, load_id): f"{run.month} {load_id} {loaded_at.get(load_id)} {version}"
        for run in doubted
        for load_id in (latest, *(each.load_id for each in shown[run.run_id]))
    }
    path = workspace.scratch / "input-hashes.json"
    stored: dict[str, _Hashes] = {}
    with suppress(OSError, ValueError, TypeError):
        stored = {**json.loads(path.read_bytes())}
    if lacking := {state: key for state, key in keys.items() if key not in stored}:
        with open_current(workspace) as con:
            stored |= {key: _hashes(con, *state) for state, key in lacking.items()}
        if remember:
            with suppress(OSError):
                path.write_text(json.dumps({key: stored[key] for key in keys.values()}))
    hashes = {state: stored[key] for state, key in keys.items()}

    def is_corrected(run: Run) -> bool:
        now, seen = hashes[run.month, latest], set[str]()
        for each in shown[run.run_id]:
            then = hashes[run.month, each.load_id]
            # With flows, a run calculates every section, whichever were chosen.
            is_whole = not each.chosen_sections or _FLOWS in then
            own = {*then, *now} if is_whole else set(map(name_key, each.chosen_sections))
            if any(then.get(name) != now.get(name) for name in own - seen):
                return True
            seen |= own
        return False

    return list(filter(is_corrected, doubted))


def _revisions_shown(runs: list[Run], run: Run) -> list[Run]:
    """The run, and the earlier revisions whose sections it carried over."""
    before = revision_before(runs, run) if run.chosen_sections else None
    return [run, *(_revisions_shown(runs, before) if before else ())]


def _hashes(con: Connection, month: date, load_id: int) -> _Hashes:
    found = {}
    for inputs in read_section_inputs(con, month, load_id=load_id):
        tables = {name: _without_places(rows) for name, rows in inputs.tables.items()}
        frames = [each.drop(_PLACE, strict=False).write_csv() for each in inputs.frames.values()]
        found[name_key(inputs.section)] = sha256_of_text(repr((inputs.section, tables, frames)))
    if flows := read_od_flows(con, load_id, month):
        found[_FLOWS] = sha256_of_text(repr(_without_places(flows)))
    return found


def _without_places(rows: Iterable[Row]) -> list[list[object]]:
    """A row that merely moved down its file is no correction."""
    return [[value for column, value in row.items() if column not in _PLACE] for row in rows]
