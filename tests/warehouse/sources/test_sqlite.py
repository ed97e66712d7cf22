"""Pulls from SQLite, and what holds for every database."""

import socket
import traceback
from datetime import datetime

import pyarrow.parquet as pq
import pytest

from railcap_core.common.errors import PassingError, RailcapError
from railcap_core.common.workspace import Workspace
from railcap_core.intake.limits import UnreadableError
from railcap_core.intake.sources import querying
from railcap_core.model.settings import parse_settings
from railcap_core.model.settings.sources import SourceSettings
from railcap_core.workflows.run import load_inputs
from tests.support import make_workspace, optional_module, query, railcap, run, stored_bytes
from tests.warehouse.sources.databases import WAGONS, change, configure

NO_ID = WAGONS.replace("id, ", "")


def load(workspace, **options):
    return load_inputs(Workspace(workspace), **options)


def weights(workspace):
    return [row["gross_t"] for row in query(workspace, "FROM wagon_flows ORDER BY gross_t")]


def pulled(workspace, sql, **settings):
    source = SourceSettings(
        **{"name": "yard", "table": "stations", "url": "sqlite:///yard.db", "query": sql} | settings
    )
    return list(querying.batches(source, workspace, "UTC", None))


def test_a_whole_pull_follows_the_database_and_audits_without_it(yard):
    configure(yard, query=NO_ID + " WHERE arrived_at NOT LIKE '% :00'; -- all")
    checked = railcap("check", "-w", yard, "--json")
    assert "source:yard" in checked.out and not (yard / "archive").exists()
    run(yard)
    assert query(yard, "SELECT wagon, arrived_at, gross_t FROM wagon_flows ORDER BY 1") == [
        {"wagon": "00000011", "arrived_at": datetime(2025, 12, 1, 8), "gross_t": 61.125},
        {"wagon": "00000022", "arrived_at": datetime(2025, 12, 1, 9), "gross_t": 70.25},
    ]
    before = stored_bytes(yard / "archive")
    change(yard, "UPDATE wagons SET rowid = 9 WHERE id = 1")  # the same rows in another order
    run(yard)
    assert stored_bytes(yard / "archive") == before
    change(yard, "DELETE FROM wagons WHERE id = 1; UPDATE wagons SET gross_t = 50")
    run(yard)
    assert weights(yard) == [50]

    (yard / "yard.db").unlink()
    audited = railcap("audit", "-w", yard, "--run", 1)
    assert audited.code == 0, audited.out + audited.err
    (yard / "railcap.duckdb").unlink()
    assert railcap("rebuild", "-w", yard).code == 0
    assert weights(yard) == [50]


def test_a_resumed_pull_keeps_rows_that_share_the_last_value(yard):
    configure(yard, query=NO_ID, resume_by="arrived_at")
    load(yard)
    change(yard, "INSERT INTO wagons VALUES (3, '2025-12-01 09:00', '00000033', 30)")
    assert load(yard).new_files == ["source:yard#2"]
    assert weights(yard) == [30, 61.125, 70.25]
    (last,) = query(yard, "SELECT sha256 FROM ledger.files WHERE name = 'source:yard#2'")
    assert pq.read_metadata(yard / "archive/files" / last["sha256"]).num_rows == 2
    assert load(yard).new_files == []

    assert railcap("withdraw", "-w", yard, "source:yard#2").code == 0
    assert "withdrawn" in str(load(yard).left_out[0])
    assert weights(yard) == [61.125, 70.25]


def test_like_groups_in_different_pulls_all_count_until_a_whole_pull(yard):
    change(yard, "INSERT INTO wagons VALUES (0, '2025-12-01 07:00', NULL, 40)")
    configure(yard, resume_by="id")
    assert load(yard).warnings == []
    change(yard, "INSERT INTO wagons VALUES (3, '2025-12-01 07:00', NULL, 40)")
    load(yard)
    assert weights(yard) == [40, 40, 61.125, 70.25]

    configure(yard, "[intake]\ndate_order = 'dmy'", resume_by="id")
    assert load(yard).new_files[-2:] == ["source:yard", "source:yard#2"]
    assert weights(yard) == [40, 40, 61.125, 70.25]

    change(yard, "DELETE FROM wagons WHERE id <> 1")
    assert "are gone from the database" in str(load(yard).left_out[0])
    configure(yard, query=NO_ID)
    load(yard)
    assert weights(yard) == [61.125]


def test_a_bad_value_is_refused_by_its_place_and_comes_again_once_mended(yard):
    configure(yard, resume_by="id")
    load(yard)
    change(yard, "INSERT INTO wagons VALUES (3, '2025-12-02 09:00', '00000033', 'heavy')")
    (refused,) = load(yard, skip_refused=True).left_out
    assert str(refused) == 'source:yard#2, row 2, column "gross_t": "heavy" is not a number.'
    change(yard, "UPDATE wagons SET gross_t = 30 WHERE id = 3")
    load(yard)
    assert weights(yard) == [30, 61.125, 70.25]


def test_operations_of_two_pulls_make_one_stay(yard):
    make_workspace(yard, yards="station,section,norm_wagons\nA,Line,50\n")
    sql = (
        "SELECT id, '50000009' AS wagon, 'A' AS station, 'Line' AS section, 'B' AS destination, "
        "iif(id = 3, 'ОТПР', 'ПРИБ') AS operation, arrived_at AS operated_at "
        "FROM wagons WHERE id > 1"
    )
    configure(yard, query=sql, resume_by="id")
    load(yard)
    change(yard, "INSERT INTO wagons VALUES (3, '2025-12-01 18:00', NULL, NULL)")
    load(yard)
    assert query(yard, "SELECT arrived_at, departed_at FROM wagon_flows") == [
        {"arrived_at": datetime(2025, 12, 1, 9), "departed_at": datetime(2025, 12, 1, 18)}
    ]


def test_an_empty_pull_takes_the_rows_away_and_a_removed_source_does_not(yard):
    configure(yard, query=NO_ID)
    load(yard)
    (yard / "railcap.toml").unlink()
    assert "its rows still count" in str(load(yard).left_out[0])
    configure(yard, query=NO_ID + " WHERE 1 = 0")
    assert "2 rows" in str(load(yard).warnings[0])
    assert weights(yard) == []


def test_an_unreachable_source_is_a_passing_failure_that_stores_nothing(yard):
    configure(yard, url="sqlite:///gone.db")
    before = stored_bytes(yard)
    with pytest.raises(PassingError, match=r'"yard" was not pulled: .* cannot be reached'):
        load(yard, skip_refused=True)
    assert stored_bytes(yard) == before


@pytest.mark.parametrize(
    "sql",
    [
        "WITH x AS (SELECT 1) DELETE FROM wagons",
        "SELECT 1; DELETE FROM wagons",
        "SELECT nothing_like_it FROM wagons",
    ],
)
def test_a_query_that_writes_or_is_wrong_is_refused_for_good(yard, sql):
    before = stored_bytes(yard)
    with pytest.raises(UnreadableError, match="refused the query"):
        pulled(yard, sql)
    assert stored_bytes(yard) == before


def test_a_query_may_use_a_function_as_a_table(yard):
    assert pulled(yard, "SELECT value FROM json_each('[7]')") == [(["value"], [(7,)])]


def test_an_endless_query_comes_in_batches_and_ends_at_the_limit(yard):
    endless = "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n) SELECT {} FROM n"
    source = SourceSettings(
        name="yard", table="stations", url="sqlite:///yard.db", query=endless.format("i")
    )
    stream = querying.batches(source, yard, "UTC", None)
    assert [next(stream)[1][0][0] for _ in range(2)] == [1, querying.BATCH_ROWS + 1]
    stream.close()
    with pytest.raises(PassingError, match="longer than timeout_s"):
        pulled(yard, endless.format("max(i)"), timeout_s=0.1)


def test_a_server_that_says_nothing_ends_at_the_limit(yard):
    optional_module("psycopg")
    with socket.create_server(("127.0.0.1", 0)) as silent:
        url = f"postgresql://reader@127.0.0.1:{silent.getsockname()[1]}/yard"
        with pytest.raises(PassingError, match="longer than timeout_s"):
            pulled(yard, "SELECT 1", url=url, timeout_s=0.2)


def test_a_drivers_error_is_told_without_the_password(yard, monkeypatch):
    monkeypatch.setenv("RAILCAP_SOURCE_YARD_PASSWORD", "s3cret")
    with pytest.raises(UnreadableError, match=r"no such column: \*\*\*") as raised:
        pulled(yard, "SELECT s3cret")
    assert (raised.value.__cause__, raised.value.__context__) == (None, None)


@pytest.mark.parametrize(
    "line",
    [
        'url = "postgresql://reader:s3cret@127.0.0.1/yard"',
        "url = 'postgresql://reader:s3cret \"/x@127.0.0.1/yard'",
        'url = "postgresql://reader@127.0.0.1/yard?password=s3cret"',
        'url = "mssql+pyodbc:///?odbc_connect=UID%3Dme%3BPWD%3Ds3cret"',
        'url = "reader:s3cret@127.0.0.1/yard"',
        'url = "sqlite:///yard.db"  # was postgresql://reader:s3cret@127.0.0.1/yard',
        'url = "sqlite:///yard.db"\npassword = "s3cret"',
        'url = "sqlite:///yard.db"\npassword_env = "s3cret"',
    ],
)
def test_a_written_password_is_refused_and_not_repeated(line):
    text = f'[[sources]]\nname = "yard"\ntable = "stations"\nquery = "SELECT 1"\n{line}'
    with pytest.raises(RailcapError) as raised:
        parse_settings(text)
    assert "s3cret" not in "".join(traceback.format_exception(raised.value))
