"""Who may open and change what."""

import io
import json
import re
import subprocess
import sys
import zipfile

import pytest

from railcap_core.web.access import MOST_FAILURES
from railcap_core.web.application import ROUTES
from tests.support import query, railcap, run, stored_bytes
from tests.web.site import STATISTICS, Client, office, owner, serving, words

PASSWORD = "пароль для проверки"
REPORT = "/reports/2025-12/report.html"
EXAMPLES = {"month": "2025-12", "name": "report.html", "weight": "400", "job": "1", "other": "x"}
ADDRESSES = [
    (verb, re.sub(r"{(\w+)[^}]*}", lambda part: EXAMPLES[part[1]], path))
    for verb, path, _ in ROUTES
]
WRITES = [path for verb, path in ADDRESSES if verb == "POST" and "log" not in path]


def add_account(folder, name, *options, password=PASSWORD):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("sys.stdin", io.StringIO(password + "\n"))
        return railcap("account", "add", name, "-w", folder, *options)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = office(tmp_path_factory.mktemp("access"), freight_stats=STATISTICS)
    assert add_account(folder, "dilnoza", "--role", "editor").code == 0
    assert add_account(folder, "Олег").code == 0
    run(folder)
    reports = folder / "reports" / "2025-12"
    reports.mkdir(parents=True)
    (reports / "report.html").write_text("North")
    (reports / "unlisted.html").write_text("North")
    manifest = {"run_id": 1, "revision": 1, "language": "en", "pdf_sections": [], "software": {}}
    (reports / "manifest.json").write_text(json.dumps(manifest | {"files": {"report.html": ""}}))
    return folder


@pytest.fixture(scope="module")
def with_accounts(folder):
    with serving(folder, accounts=True) as (address, token):
        assert token is None
        yield address


def logged_in(address, name):
    client = Client(address)
    assert client.log_in(name, PASSWORD).status_code == 303
    return client


def test_nothing_opens_without_the_token(folder):
    with serving(folder) as (address, token), Client(address) as client:
        for verb, path in ADDRESSES:
            for wrong in ({}, {"token": token[:-1]}, {"token": "я"}):
                answer = client.request(verb, path, params=wrong)
                assert (answer.status_code, "North" in answer.text) == (403, False), path
        assert "North" in client.get("/", params={"token": token}).text
        assert client.get(REPORT).text == "North"


def test_nothing_opens_without_a_login(with_accounts):
    client = Client(with_accounts)
    for verb, path in ADDRESSES:
        if path != "/login":
            answer = client.request(verb, path, params={"token": ""})
            assert (answer.status_code, answer.content) == (303, b""), path
            assert answer.headers["location"].startswith("/login")
    assert "wrong" in words(client.log_in("dilnoza", PASSWORD + "!"))
    assert client.get("/").status_code == 303


def test_a_viewer_reads_and_tries_but_cannot_write(folder, with_accounts):
    viewer, before = logged_in(with_accounts, "олег"), stored_bytes(folder)
    for path in ("/", "/files", "/what-if?window_min=60", REPORT):
        answer = viewer.get(path)
        assert answer.status_code == 200
        assert re.findall(r'method="post" action="([^"]+)"', answer.text) in ([], ["/logout"])
    for path in WRITES:
        answer = viewer.submit(path, files={"files": ("a.csv", STATISTICS)}, title="New")
        assert (answer.status_code, "may look" in answer.text) == (403, True), path
    assert stored_bytes(folder) == before
    assert not (folder / ".railcap" / "uploads").exists()


def test_a_forged_form_is_refused(folder, with_accounts):
    editor, before = logged_in(with_accounts, "dilnoza"), stored_bytes(folder)
    own, other = editor.form_token(), Client(with_accounts).form_token()
    for path in (*WRITES, "/logout", "/login"):
        for token, headers in (
            ("", {}),
            (other, {}),
            (own, {"Origin": "http://other.invalid"}),
            (own, {"Origin": "http://127.0.0.1"}),
            (own, {"Origin": "null"}),
            (own, {"Sec-Fetch-Site": "same-site"}),
        ):
            answer = editor.post(path, data={"form_token": token}, headers=headers)
            assert (answer.status_code, "not from this site" in answer.text) == (403, True)
    assert stored_bytes(folder) == before
    honest = editor.post("/logout", data={"form_token": own}, headers={"Origin": with_accounts})
    assert honest.status_code == 303


def test_a_name_that_is_not_the_servers_gets_no_page(folder, with_accounts):
    other = {"Host": "other.invalid"}
    assert Client(with_accounts).get("/login", headers=other).status_code == 400
    with serving(folder) as (address, token):
        assert Client(address).get("/", params={"token": token}, headers=other).status_code == 400


def test_behind_a_proxy_there_are_accounts_and_the_cookie_needs_tls(folder):
    with serving(folder, public_url="https://railcap.invalid") as (address, token):
        answer = Client(address).get("/login", headers={"Host": "railcap.invalid"})
    assert (token, answer.status_code) == (None, 200)
    assert {"secure", "httponly"} <= set(answer.headers["set-cookie"].split("; "))


def test_a_session_ends_with_its_logout_its_password_or_its_account(folder, with_accounts):
    add_account(folder, "guest")
    first, copy = logged_in(with_accounts, "guest"), Client(with_accounts)
    copy.cookies.update(first.cookies)
    assert copy.get("/yard").status_code == 200
    first.submit("/logout")
    assert copy.get("/yard").status_code == 303
    second = logged_in(with_accounts, "guest")
    add_account(folder, "guest")
    assert second.get("/yard").status_code == 303
    third = logged_in(with_accounts, "guest")
    assert railcap("account", "remove", "guest", "-w", folder).code == 0
    assert third.get("/yard").status_code == 303


def test_guessing_is_paused(folder):
    with serving(folder, accounts=True) as (address, _), Client(address) as client:
        for _ in range(MOST_FAILURES):
            client.log_in("dilnoza", "a wrong one")
        assert "too many tries" in words(client.log_in("Dilnoza", PASSWORD))


def test_only_listed_reports_are_served_and_those_in_a_sandbox(folder):
    with owner(folder) as client:
        policy = client.get(REPORT).headers["content-security-policy"]
        assert policy.startswith("sandbox ") and "allow-same-origin" not in policy
        for path in ("2025-12/unlisted.html", "2025-12/..%2F..%2Faccounts.json", "%2E%2E/inbox"):
            assert client.get(f"/reports/{path}").status_code == 404


def test_the_ledger_names_who_loaded_and_no_password_leaves_its_file(tmp_path, no_reports):
    folder = office(tmp_path / "office")
    add_account(folder, "dilnoza", "--role", "editor")
    add_account(folder, "aziz", "--role", "editor")
    run(folder)
    with serving(folder, accounts=True) as (address, _):
        dilnoza, aziz = logged_in(address, "dilnoza"), logged_in(address, "aziz")
        dilnoza.upload("december.csv", STATISTICS)
        assert "december.csv" not in aziz.get("/files").text
        dilnoza.finish(dilnoza.submit("/runs", stamp=dilnoza.stamp()))
        assert "dilnoza" in words(aziz.get("/files"))
        (file,) = query(folder, "FROM files WHERE name = 'december.csv'")
        aziz.finish(aziz.submit("/files/withdraw", sha256=file["sha256"]))
    assert railcap("rebuild", "-w", folder).code == 0
    assert file["loaded_by"] == "dilnoza"
    assert query(folder, "SELECT loaded_by, loaded, withdrawn FROM loads WHERE load_id > 1") == [
        {"loaded_by": "dilnoza", "loaded": ["december.csv"], "withdrawn": None},
        {"loaded_by": "aziz", "loaded": None, "withdrawn": ["december.csv"]},
    ]
    bundle = tmp_path / "bundle.zip"
    assert railcap("audit", "-w", folder, "--month", "2025-12", "--export", bundle).code == 0
    with zipfile.ZipFile(bundle) as packed:
        stored = {name: packed.read(name) for name in packed.namelist()} | stored_bytes(folder)
    assert [str(name) for name, data in stored.items() if b"$argon2" in data] == ["accounts.json"]
    assert not any(PASSWORD.encode() in data for data in stored.values())
    assert sys.platform == "win32" or (folder / "accounts.json").stat().st_mode & 0o077 == 0


@pytest.mark.parametrize("name, password", [("a b", PASSWORD), ("aziz", "short")])
def test_a_bad_account_is_refused(tmp_path, name, password):
    assert add_account(office(tmp_path), name, password=password).code == 1
    assert not (tmp_path / "accounts.json").exists()


def test_another_host_is_not_opened_without_accounts(tmp_path, monkeypatch):
    monkeypatch.setattr("socket.create_server", lambda *_, **__: pytest.fail("it listened"))
    outcome = railcap("serve", "-w", office(tmp_path), "--host", "other.invalid")
    assert (outcome.code, outcome.out, "railcap account add" in outcome.err) == (1, "", True)


def test_the_commands_first_line_opens_an_empty_folder(tmp_path):
    command = [sys.executable, "-m", "railcap_core", "serve", "--port", "0", "-w", tmp_path]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            address = server.stdout.readline().strip()
            assert address.startswith("http://127.0.0.1:")
            client = Client(address.partition("/?")[0])
            assert "There is no report yet" in words(client.get(address))
            assert zipfile.is_zipfile(io.BytesIO(client.get("/workbook").content))
        finally:
            server.terminate()
