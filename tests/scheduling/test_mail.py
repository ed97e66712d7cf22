"""Reports and notices, sent to a real mail server."""

import io
import json
import shutil
import ssl
from unittest import mock

import pytest
import trustme
from aiosmtpd.smtp import AuthResult
from pypdf import PdfReader

from railcap_core.common.errors import PassingError, RailcapError
from railcap_core.common.messages import Message
from railcap_core.common.workspace import Workspace
from railcap_core.model.settings import parse_settings
from railcap_core.scheduling.mail import delivery, notices, smtp
from railcap_core.scheduling.watch import watching
from tests.scheduling.mailbox import LINE, Mailbox, pdfs_of, text_of
from tests.support import make_workspace, railcap, run, stored_bytes

PLAN = 'to = ["plan@example.org"]\n'
PASSWORD = "made-up-for-this-test"


@pytest.fixture(scope="module")
def reported(tmp_path_factory):
    """Two sections, of which only the main report has a PDF."""
    two = {name: text + text[text.index("\n") :].replace("A", "C") for name, text in LINE.items()}
    stats = "section,month,net_t\nA-B,2025-12,310000\nC-B,2025-12,620000"
    folder = make_workspace(tmp_path_factory.mktemp("reported"), **two, freight_stats=stats)
    (folder / "railcap.toml").write_text("[report]\nall_pdfs_up_to = 0")
    assert railcap("run", "-w", folder, "--month", "2025-12").code == 0
    return folder


@pytest.fixture
def office(reported, tmp_path):
    return shutil.copytree(reported, tmp_path / "office")


def send(office, mail, *options, month="2025-12"):
    others = "[report]\nall_pdfs_up_to = 0\n[schedule]\nretries = 1\nretry_delay_s = 0"
    (office / "railcap.toml").write_text(others + mail, encoding="utf-8")
    return railcap("send", "-w", office, "--month", month, *options)


def refusal(office, text):
    """Of a short message, for a reason that no retry mends."""
    mail = parse_settings(text).mail
    with pytest.raises(RailcapError) as refused:
        smtp.send(Workspace(office), mail, smtp.compose(mail, "a@example.org", "Trial", "", ""))
    assert not isinstance(refused.value, PassingError)
    return str(refused.value)


def test_each_reader_gets_their_language_and_sections_once(office):
    own = (
        '[[mail.recipients]]\naddress = "depot@example.org"\nlanguage = "ru"\nsections = ["c – b"]'
    )
    with Mailbox() as box:
        assert send(office, box.settings() + PLAN + own).code == 0
        shutil.rmtree(office / ".railcap")
        assert "owed to nobody" in send(office, box.settings() + PLAN + own).out
    (plan,), (depot,) = box.to("plan"), box.to("depot")
    assert plan["Subject"] == "Capacity report · December 2025 · revision 1"
    filed = (office / "reports" / "2025-12" / "report.pdf").read_bytes()
    assert pdfs_of(plan) == {"2025-12-r1-report.pdf": filed}
    (pdf,) = pdfs_of(depot).values()
    page = PdfReader(io.BytesIO(pdf)).pages[0].extract_text()
    for text in (page, text_of(depot), depot["Subject"]):
        assert ("C-B" in text, "A-B" in text, "декабрь" in text.lower()) == (True, False, True)
    assert "7,4" in text_of(depot)  # 12 times 620,000 t
    assert "Mt" not in text_of(depot)
    assert "unchanged" in run(office).out  # who gets the mail moves no figure


def test_a_partial_outage_leaves_only_the_rest_owed(office):
    with Mailbox() as box:
        mail = box.settings() + 'to = ["a@example.org", "b@example.org", "c@example.org"]'
        box.replies = {"a@example.org": ["550 Unknown"] * 2, "b@example.org": ["451 Later"]}
        first = send(office, mail, "--json")
        assert (first.code, json.loads(first.out)["sent"]) == (
            1,
            ["c@example.org", "b@example.org"],
        )
        assert "not sent to a@example.org" in first.err
        later = delivery.deliver(Workspace(office), parse_settings(mail))
        assert [each.address for each in later.sent] == ["a@example.org"]
        assert [len(box.to(name)) for name in "abc"] == [1, 1, 1]
        assert send(office, mail, "--again").code == 0
    assert len({message["Message-ID"] for _, message in box.messages}) == 6


@pytest.mark.filterwarnings("ignore:Requiring AUTH", "ignore:Session.login_data")
@pytest.mark.parametrize("security", ["starttls", "tls"])
def test_the_certificate_and_the_password_are_checked(office, monkeypatch, security):
    authority, context = trustme.CA(), ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
    authority.issue_cert("127.0.0.1").configure_cert(context)
    authority.cert_pem.write_to_path(office / "ca.pem")

    def authenticator(server, session, envelope, mechanism, given):
        return AuthResult(success=tuple(given) == (b"robot", PASSWORD.encode()), handled=False)

    options = {"tls_context": context, "require_starttls": True}
    if security == "tls":
        options = {"ssl_context": context, "auth_require_tls": False}
    monkeypatch.delenv("RAILCAP_MAIL_PASSWORD", raising=False)
    with Mailbox(authenticator=authenticator, auth_required=True, **options) as box:
        mail = box.settings(security) + PLAN + 'user = "robot"\n'
        assert "not trusted" in refusal(office, mail)
        mail += 'ca_file = "ca.pem"'
        assert "RAILCAP_MAIL_PASSWORD" in refusal(office, mail)
        monkeypatch.setenv("RAILCAP_MAIL_PASSWORD", "wrong")
        assert "535" in refusal(office, mail)
        monkeypatch.setenv("RAILCAP_MAIL_PASSWORD", PASSWORD)
        assert send(office, mail).code == 0
    assert len(box.messages) == 1
    assert not any(PASSWORD.encode() in content for content in stored_bytes(office).values())


def test_what_cannot_be_sent_says_why(office):
    with Mailbox() as box:
        assert "STARTTLS" in refusal(office, box.settings("starttls"))
        slip = '[[mail.recipients]]\naddress = "depot@example.org"\nsections = ["A-BB"]'
        assert 'Did you mean "A-B"' in send(office, box.settings() + slip).err
        run(office, month="2026-01")
        assert "without statistics" in send(office, box.settings() + PLAN, month="2026-01").err
    dead = send(office, box.settings() + PLAN)
    assert (dead.code, f"127.0.0.1:{box.port}" in dead.err, box.messages) == (1, True, [])
    assert "names no recipient" in send(office, "").err


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ('to = ["a@example.org, b@example.org"]', "not one address"),
        ('to = ["a@example.org\\nBcc: b@example.org"]', "not one address"),
        (PLAN + 'password = "x"', "environment variable"),
        (PLAN + 'host = "mail.example.org"\nuser = "x"\nsecurity = "none"', "unencrypted"),
        ("", "nobody"),
    ],
)
def test_wrong_mail_settings_are_refused(text, said):
    with pytest.raises(RailcapError, match=said):
        parse_settings(f'[mail]\nsender = "railcap@example.org"\n{text}')


@pytest.mark.parametrize(
    ("before", "after"),
    [("[schedule]\nrevise_month = 3", ""), ("language = ru", ""), ("", 'too = "x"\nto = ["x"]')],
)
def test_the_operator_hears_once_of_a_slip_that_keeps_the_schedule_down(tmp_path, before, after):
    with Mailbox() as box:
        (make_workspace(tmp_path) / "railcap.toml").write_text(before + box.settings() + after)
        with mock.patch("signal.signal"):
            assert [railcap("schedule", "-w", tmp_path).code for _ in range(2)] == [1, 1]
    (notice,) = box.to("ops")
    assert "railcap.toml" in text_of(notice)


def test_a_notice_outlives_an_outage_and_a_ruined_settings_file(tmp_path):
    workspace, box = Workspace(make_workspace(tmp_path)), Mailbox()
    workspace.settings_file.write_text(box.settings())
    notices.settings_for_notices(workspace)
    workspace.settings_file.write_bytes(b"\xff[ma")
    mail = notices.settings_for_notices(workspace).mail
    assert "not told yet" in str(
        notices.tell_operator(workspace, mail, Message("First"), [Message("Why.")])[0]
    )
    (workspace.scratch / "serving").touch()  # as a killed schedule leaves it
    with box:
        for _ in range(2):
            with watching(workspace):
                pass
    assert box.subjects("ops") == ["railcap: First", "railcap: The schedule was cut off"]
