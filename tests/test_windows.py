"""What Windows does otherwise, simulated on Linux."""

import ast
import errno
import os
import shutil
from pathlib import Path

import pytest

from railcap_core.report.folders import read_manifest
from tests.support import ROOT, edit, make_workspace, railcap, railcap_process, stored_bytes

POSIX_MODULES = {
    *("curses", "fcntl", "grp", "posix", "pty", "pwd", "readline", "resource", "syslog"),
    *("termios", "tty", "uvloop"),
}
POSIX_NAMES = {
    *("os.fork", "os.killpg", "os.setsid", "os.getuid", "os.getpgid", "os.uname", "os.statvfs"),
    *("signal.SIGKILL", "signal.SIGHUP", "signal.SIGALRM", "signal.alarm", "signal.setitimer"),
}
LINE = {
    "sections": "section,tracks,signalling,weight_even_t,weight_odd_t\n"
    "AB,1,semi_automatic,2400,2200",
    "stations": "section,station,km\nAB,A,0\nAB,B,20\n",
    "running_times": "section,from_station,to_station,minutes\nAB,A,B,30\nAB,B,A,31\n",
}


def run_month(workspace):
    return railcap("run", "-w", workspace, "--month", "2025-12")


@pytest.fixture(scope="module")
def reported(tmp_path_factory):
    """A workspace with a month's reports and a correction that is not loaded yet."""

    def render(_con, run, folder, *_, **__):
        for name in ("report.html", "report.pdf", "report.xlsx"):
            (folder / name).write_text(f"revision {run.revision}")
        return []

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("railcap_core.report.render.render_reports", render)
        workspace = make_workspace(tmp_path_factory.mktemp("reported"), **LINE)
        outcome = run_month(workspace)
        assert outcome.code == 0, outcome.err
        edit(workspace, "running_times.csv", "31", "33")
        yield workspace


@pytest.fixture
def open_files_are_fixed(monkeypatch):
    """No file that is open can be renamed, replaced or deleted, also if railcap itself holds it."""
    if not Path("/proc/self/fd").is_dir():
        pytest.skip("open files are found through /proc")

    def refusing(change):
        def changed(*paths, **options):
            held = {os.path.realpath(each) for each in Path("/proc/self/fd").iterdir()}
            if held & {os.path.realpath(path) for path in paths}:
                raise PermissionError(errno.EACCES, "Access is denied", str(paths[0]))
            return change(*paths, **options)

        return changed

    for name in ("replace", "rename", "unlink"):
        monkeypatch.setattr(os, name, refusing(getattr(os, name)))


@pytest.mark.usefixtures("open_files_are_fixed")
@pytest.mark.parametrize(
    ("name", "unchanged"),
    [("reports/2025-12/report.html", "reports"), ("railcap.duckdb", ".")],
)
def test_an_open_file_leaves_all_old_and_closing_it_all_new(reported, tmp_path, name, unchanged):
    workspace = shutil.copytree(reported, tmp_path / "office")
    before = stored_bytes(workspace / unchanged)
    with (workspace / name).open("rb"):
        outcome = run_month(workspace)
    assert outcome.code == 1
    assert f"{workspace / name} is open in another program" in outcome.err
    after = stored_bytes(workspace / unchanged)
    if unchanged == "reports":  # the run was published, so the reports that stay are marked
        assert b"they show revision 1" in after.pop(Path("2025-12/OUT-OF-DATE.txt"))
    assert after == before

    assert run_month(workspace).code == 0
    month = workspace / "reports" / "2025-12"
    for revision, folder in ((2, month), (1, month / "revisions" / "1")):
        texts = [path.read_text() for path in folder.glob("report.*")]
        assert (read_manifest(folder).revision, texts) == (revision, [f"revision {revision}"] * 3)


def test_pipes_carry_utf8_whatever_the_code_page(demo):
    options = {"env": os.environ | {"PYTHONIOENCODING": "cp1251"}, "encoding": "utf-8"}
    sql = "SELECT 'Qoʻqon × Поп' AS name, length('Поп') AS letters"
    outcome = railcap_process("sql", "-w", demo, "--format", "csv", input=sql, **options)
    assert outcome.out == "name,letters\nQoʻqon × Поп,3\n"
    assert "Qoʻqon" in railcap_process("sql", "-w", demo, 'FROM "Qoʻqon"', **options).err


def unguarded(node):
    """The modules and names that the code uses outside a ``try`` that catches ImportError."""
    if isinstance(node, ast.Try) and any("ImportError" in ast.dump(h) for h in node.handlers):
        return
    if isinstance(node, ast.Import):
        yield from (each.name for each in node.names)
    elif isinstance(node, ast.ImportFrom):
        yield from (node.module, *(f"{node.module}.{each.name}" for each in node.names))
    elif isinstance(node, ast.Attribute) and isinstance(node.value, ast.Name):
        yield f"{node.value.id}.{node.attr}"
    for child in ast.iter_child_nodes(node):
        yield from unguarded(child)


def test_nothing_needs_what_only_posix_has():
    assert "fcntl" in unguarded(ast.parse("def lock():\n import fcntl"))
    found = {
        (path.name, name)
        for folder in ("railcap_core", "flows")
        for path in (ROOT / folder).rglob("*.py")
        for name in unguarded(ast.parse(path.read_bytes()))
        if name in POSIX_MODULES or name in POSIX_NAMES
    }
    assert found == set()
