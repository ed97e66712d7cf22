"""Pulls from a real PostgreSQL."""

import traceback
import zipfile
from datetime import date, datetime

import pytest

from railcap_core.common.errors import PassingError
from railcap_core.common.workspace import Workspace
from railcap_core.warehouse.connection import open_published
from railcap_core.warehouse.runs import find_run
from railcap_core.workflows.audit.evidence import workspace_evidence, write_bundle
from railcap_core.workflows.check import check
from railcap_core.workflows.run import load_inputs
from tests.support import query, run, stored_bytes
from tests.warehouse.sources.databases import WAGONS, configure, small_line

PASSWORD = "s3cret p@ss/%"
TASHKENT = 'time_zone = "Asia/Tashkent"'


@pytest.fixture(scope="module")
def url(postgres):
    postgres.execute(f"CREATE ROLE reader LOGIN PASSWORD '{PASSWORD}'")
    return f"postgresql://reader@127.0.0.1:{postgres.info.port}/postgres"


@pytest.fixture
def workspace(postgres, url, tmp_path, monkeypatch):
    """The reader may write, so that only railcap's guard stands in the way."""
    postgres.execute(
        """DROP TABLE IF EXISTS wagons CASCADE;
        CREATE TABLE wagons (id int, arrived_at timestamptz, wagon char(8), gross_t numeric(8, 3));
        INSERT INTO wagons VALUES (1, '2025-11-30 20:30:00+00', '00000011', 61.125),
            (2, '2025-12-01 09:00:00.000001+05', '00000022', NULL);
        GRANT ALL ON wagons TO reader"""
    )
    monkeypatch.setenv("RAILCAP_SOURCE_YARD_PASSWORD", PASSWORD)
    return small_line(tmp_path / "workspace")


def test_types_come_through_and_the_password_is_kept_nowhere(postgres, url, workspace, tmp_path):
    sql = WAGONS.replace("id, ", "") + " WHERE wagon::text LIKE '0%'"
    configure(workspace, TASHKENT, url=url, query=sql, resume_by="arrived_at")
    said = run(workspace)
    postgres.execute("INSERT INTO wagons SELECT 3, max(arrived_at), '00000033', 70 FROM wagons")
    assert load_inputs(Workspace(workspace)).new_files == ["source:yard#2"]
    assert load_inputs(Workspace(workspace)).new_files == []
    rows = query(workspace, "SELECT wagon, arrived_at, gross_t FROM wagon_flows ORDER BY 1")
    assert [tuple(row.values()) for row in rows] == [
        ("00000011", datetime(2025, 12, 1, 1, 30), 61.125),
        ("00000022", datetime(2025, 12, 1, 9, 0, 0, 1), None),
        ("00000033", datetime(2025, 12, 1, 9, 0, 0, 1), 70),
    ]
    bundle = tmp_path / "bundle.zip"
    with open_published(Workspace(workspace)) as con:
        evidence = workspace_evidence(con, Workspace(workspace), find_run(con, run_id=1))
    write_bundle(evidence, bundle)
    with zipfile.ZipFile(bundle) as packed:
        kept = [*map(packed.read, packed.namelist()), *stored_bytes(workspace).values()]
    assert not any(b"s3cret" in each for each in [*kept, (said.out + said.err).encode()])


def test_a_querys_months_are_those_of_the_workspaces_zone(url, workspace):
    sql = (
        "SELECT 'Line' AS section, date_trunc('month', arrived_at) AS month, "
        'sum(gross_t) AS "Перевезено, тыс. т" FROM wagons GROUP BY 2'
    )
    configure(workspace, TASHKENT, url=url, table="freight_stats", query=sql)
    load_inputs(Workspace(workspace))
    assert query(workspace, "SELECT month, net_t FROM freight_stats") == [
        {"month": date(2025, 12, 1), "net_t": 61_125}
    ]


def test_a_query_cannot_write(postgres, url, workspace):
    postgres.execute(
        "CREATE OR REPLACE FUNCTION wipe() RETURNS int AS 'DELETE FROM wagons; SELECT 1' "
        "LANGUAGE sql"
    )
    for sql, cause in [
        ("SELECT wipe()", "read-only transaction"),
        ("SELECT 1; COMMIT; DELETE FROM wagons", "multiple commands"),
    ]:
        configure(workspace, url=url, query=sql)
        (refused,) = check(Workspace(workspace)).problems
        assert refused.is_error and cause in str(refused)
    assert postgres.execute("SELECT count(*) FROM wagons").fetchone() == (2,)


@pytest.mark.parametrize(
    ("sql", "password", "cause"),
    [
        ("SELECT pg_sleep(60)", PASSWORD, "longer than timeout_s"),
        (WAGONS, "s3cret, but wrong", "password authentication failed"),
        (  # the connection breaks after the first batch
            "SELECT n, CASE WHEN n > 30000 THEN pg_terminate_backend(pg_backend_pid()) END "
            "FROM generate_series(1, 50000) n",
            PASSWORD,
            "terminating connection|connection is lost|closed the connection",
        ),
    ],
    ids=["slow", "wrong password", "cut off"],
)
def test_a_failed_pull_may_pass_and_stores_nothing(
    url, workspace, monkeypatch, sql, password, cause
):
    monkeypatch.setenv("RAILCAP_SOURCE_YARD_PASSWORD", password)
    configure(workspace, url=url, query=sql, timeout_s=0.5 if "sleep" in sql else 60)
    before = stored_bytes(workspace)
    with pytest.raises(PassingError, match=cause) as raised:
        load_inputs(Workspace(workspace))
    assert "s3cret" not in "".join(traceback.format_exception(raised.value))
    assert stored_bytes(workspace) == before
