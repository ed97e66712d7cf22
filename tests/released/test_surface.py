"""All that a release offered is still there. Never edit a release's list: add the next one."""

import shutil
from pathlib import Path

from tests.released.surface import surface


def test_every_command_flag_key_view_and_column_of_every_release_is_still_there(demo, tmp_path):
    today = surface(shutil.copytree(demo, tmp_path / "demo"))
    lists = Path(__file__).parent.glob("*.txt")
    lost = {path.stem: {*path.read_text("utf-8").splitlines()} - today for path in lists}
    assert lost == {"fddbf49": set()}
