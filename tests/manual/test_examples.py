"""The pages' examples, run as a reader would run them. docs/testing.md has the rules."""

import io
import os
import re
import shlex
import shutil
import subprocess
import sys
from contextlib import ExitStack
from functools import cache

import pytest

from railcap_core.model.settings import parse_settings
from railcap_core.model.tables import INPUT_TABLES
from tests.manual.pages import FIRST_REPORTS, PAGES, blocks, fill_in
from tests.scheduling.mailbox import Mailbox
from tests.support import CASES, ROOT, query, railcap

# By how the command starts.
NOT_RUN = {
    "make demo": "It installs. tests/test_project.py runs the demo from a wheel.",
    "make test": "It runs these tests.",
    "make lint": "CI runs it.",
    ". .venv/bin/activate": "It belongs to installing.",
    "pip install": "It installs.",
    ".venv/bin/pip install": "It installs.",
    "apt install": "It installs.",
    "railcap schedule -w /srv/railcap/office": "tests/scheduling starts and stops the schedule.",
    "python -m railcap_core.report.words.catalogues": "It writes into the checkout.",
}
# By the block's language.
BLOCKS_NOT_RUN = {
    "bat": "It needs Windows.",
    "powershell": "It needs Windows.",
    "ini": "It needs systemd.",
    "nginx": "It needs nginx and a certificate.",
    "text": "It is a diagram, a document or a sample of output.",
}
MAKE_NETWORK = "railcap demo network --network"
WORKBOOK = "inbox/railcap_inputs.xlsx"


def commands(language, text):
    """Each command of a block, with the lines that its output must hold."""
    lines = [" ".join(line.split()) for line in text.splitlines() if line.strip()]
    if language == "sh":
        return [(line, []) for line in lines]
    assert lines[0].startswith("$ "), "A console block starts with `$ `."
    found = []
    for line in lines:
        if line.startswith("$ "):
            found.append((line[2:], []))
        else:
            found[-1][1].append(line)
    return found


def succeed(*arguments):
    outcome = railcap(*arguments)
    assert outcome.code == 0, f"railcap {' '.join(map(str, arguments))}\n{outcome.err}{outcome.out}"
    return outcome.out


def first_report(folder, language):
    succeed("init", folder, "--lang", language)
    fill_in(folder / WORKBOOK, FIRST_REPORTS[language])
    return folder


@pytest.fixture(scope="module")
def workspace(request, tmp_path_factory):
    """Gives a workspace of the README by its name. Each is made once, when it is first needed."""

    @cache
    def made(name):
        if name == "demo":
            return request.getfixturevalue("demo")
        folder = tmp_path_factory.mktemp("manual") / name
        if name == "office":
            succeed("run", "-w", first_report(folder, "en"))
        else:
            succeed(*(folder if word == name else word for word in MAKE_NETWORK.split()[1:]))
        return folder

    return made


class Reader:
    """Follows one page in an empty folder, and fetches what the page takes for granted."""

    def __init__(self, folder, workspace, monkeypatch, mailbox):
        self.folder, self.workspace = folder, workspace
        self.monkeypatch, self.mailbox = monkeypatch, mailbox

    def fetch(self, text):
        for name in re.findall(r"""(?:-w |-o |\(")(demo|network|office)\b""", text):
            if not (self.folder / name).exists():
                shutil.copytree(self.workspace(name), self.folder / name)

    def follow(self, language, text):
        if language in ("sh", "console"):
            for command, expected in commands(language, text):
                if not command.startswith(tuple(NOT_RUN)):
                    shown = [" ".join(line.split()) for line in self.run(command).splitlines()]
                    assert [line for line in expected if line not in shown] == [], command
        elif language == "sql":
            for statement in filter(str.strip, text.split(";")):
                query(self.workspace("demo"), statement)
        elif language == "python":
            self.fetch(text)
            exec(text, {})
        elif language == "toml":
            parse_settings(text)
        elif language == "csv":
            headers = set(text.splitlines()[0].split(","))
            assert any(headers <= table.by_name.keys() for table in INPUT_TABLES.values()), text
        else:
            assert language in BLOCKS_NOT_RUN, f"No rule for a block in {language!r}:\n{text}"

    def run(self, command):
        self.fetch(command)
        if command == MAKE_NETWORK:
            assert (self.workspace("network") / "reports/2025-12/report.pdf").exists()
            return ""
        program, name, *arguments = shlex.split(command, comments=True)
        assert program == "railcap", f"Neither run nor excused in NOT_RUN: {command}"
        match name:
            case "serve":
                return self.serve(arguments)
            case "account":
                self.monkeypatch.setattr("sys.stdin", io.StringIO("a long enough password\n"))
            case "import-tariff-guide":
                (book,) = CASES.glob("files/tariff-guide-same-name/**/book1.csv")
                shutil.copy(book, self.folder)
            case "send":
                settings = self.mailbox().settings() + 'to = ["planning@example.org"]\n'
                (self.folder / "office/railcap.toml").write_text(settings, encoding="utf-8")
        return succeed(name, *arguments)

    def serve(self, arguments):
        """On a free port, since the usual one may be in use."""
        command = [sys.executable, "-m", "railcap_core", "serve", *arguments, "--port", "0"]
        env = os.environ | {"PYTHONPATH": str(ROOT)}
        with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, env=env) as server:
            address = server.stdout.readline()
            server.terminate()
        assert address.startswith("http"), command
        return address


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page)])
def test_the_examples_of_a_page_work_in_their_order(page, workspace, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with ExitStack() as servers:
        mailbox = cache(lambda: servers.enter_context(Mailbox()))
        reader = Reader(tmp_path, workspace, monkeypatch, mailbox)
        for language, text in blocks(page):
            reader.follow(language, text)


def test_every_excuse_is_still_needed():
    found = [block for page in PAGES for block in blocks(page)]
    lines = [line for language, text in found if language == "sh" for line in text.splitlines()]
    assert [start for start in NOT_RUN if not any(line.startswith(start) for line in lines)] == []
    assert BLOCKS_NOT_RUN.keys() <= {language for language, _ in found}


@pytest.mark.parametrize(("language", "page"), FIRST_REPORTS.items())
def test_the_first_report_gives_the_figures_that_its_page_states(language, page, tmp_path):
    succeed("run", "-w", first_report(tmp_path, language), "--no-report")
    today, ahead = query(tmp_path, "FROM verdicts ORDER BY horizon DESC")
    assert (today["verdict"], ahead["verdict"]) == ("fits", "short")
    text = PAGES[page].read_text(encoding="utf-8").replace(",", ".")
    for column in ("capacity_mt", "demand_mt", "used_pct"):
        assert f" {today[column]:.1f} " in text
