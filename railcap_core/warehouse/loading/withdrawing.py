"""Takes a wrong file out of use, or back into it. Its rows and its archived copy stay."""

from railcap_core.common.choosing import with_hint
from railcap_core.common.errors import RailcapError, RefusedInputError
from railcap_core.common.messages import Message
from railcap_core.common.names import nearest
from railcap_core.warehouse import files
from railcap_core.warehouse.draft import Draft
from railcap_core.warehouse.files import FileVersion
from railcap_core.warehouse.in_force import latest_load
from railcap_core.warehouse.loading.change import Change

_SHORTEST_HASH = 8


def withdraw_file(draft: Draft, name: str, settings_text: str, *, undo: bool) -> FileVersion:
    """``name`` is a file's name, for its latest version, or the start of a version's hash."""
    versions, withdrawn = files.read_versions(draft.con), files.read_withdrawn(draft.con)
    candidates = [each for each in versions if (each.sha256 in withdrawn) == undo]
    named = [each for each in candidates if each.name.rstrip("/") == name.rstrip("/")]
    if not named and len(name) >= _SHORTEST_HASH:
        named = [each for each in candidates if each.sha256.startswith(name)]
    if not named:
        close = nearest(name, {each.name for each in candidates})
        cause = Message('No loaded file is named "{name}".', name=name)
        if undo:
            cause = Message('No withdrawn file is named "{name}".', name=name)
        raise RailcapError(with_hint(cause, close, Message("The view files lists them all.")))
    withdrawn ^= {named[-1].sha256}
    change = Change(draft, latest_load(draft.con) + 1, settings_text, versions, withdrawn)
    if errors := change.settle([]):
        raise RefusedInputError(errors)
    change.record([])
    return named[-1]
