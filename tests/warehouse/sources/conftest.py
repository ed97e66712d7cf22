import os
import shutil
import socket
import subprocess
import tempfile
from pathlib import Path

import pytest

from tests.support import lacking, optional_module
from tests.warehouse.sources.databases import change, small_line


@pytest.fixture
def yard(tmp_path):
    """Two wagons, in SQLite."""
    workspace = small_line(tmp_path / "workspace")
    change(
        workspace,
        """CREATE TABLE wagons (id, arrived_at, wagon, gross_t);
        INSERT INTO wagons VALUES (1, '2025-12-01 08:00', '00000011', 61.125),
            (2, '2025-12-01 09:00', '00000022', '70.250')""",
    )
    return workspace


@pytest.fixture(scope="module")
def postgres():
    """The owner's connection to a new server on 127.0.0.1, where others need a password."""
    debian = sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb"))
    initdb = debian[-1] if debian else shutil.which("initdb")
    if initdb is None:
        lacking("PostgreSQL is not installed; .ci/run shows how to install it")
    psycopg = optional_module("psycopg")
    programs = Path(initdb).resolve().parent
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    with tempfile.TemporaryDirectory() as folder:
        user = "nobody" if os.name == "posix" and os.getuid() == 0 else None  # it refuses root
        if user:
            shutil.chown(folder, user)
        data = Path(folder) / "data"

        def call(program, *arguments):
            command = [programs / program, "-D", data, *arguments]
            subprocess.run(command, check=True, user=user, cwd=folder, timeout=120)

        call("initdb", "-U", "owner", "-A", "trust", "-E", "UTF8", "--no-locale", "--no-sync")
        (data / "pg_hba.conf").write_text(
            "host all owner 127.0.0.1/32 trust\nhost all all 127.0.0.1/32 scram-sha-256\n"
        )
        with (data / "postgresql.conf").open("a") as settings:
            settings.write(
                f"listen_addresses = '127.0.0.1'\nport = {port}\nunix_socket_directories = ''\n"
                "fsync = off\ntimezone = 'America/New_York'\n"
            )
        call("pg_ctl", "-w", "-l", data / "log", "start")
        try:
            address = f"postgresql://owner@127.0.0.1:{port}/postgres"
            with psycopg.connect(address, autocommit=True) as owner:
                yield owner
        finally:
            call("pg_ctl", "-w", "-m", "immediate", "stop")
