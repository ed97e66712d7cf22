"""Every check of a run, with nothing stored."""

from railcap_core.common.workspace import Workspace
from railcap_core.warehouse.draft import throwaway_draft
from railcap_core.warehouse.loading import Loaded, load_inbox


def check(workspace: Workspace) -> Loaded:
    """Loads the inbox on top of what is stored, and throws the outcome away."""
    with throwaway_draft(workspace.require().warehouse) as draft:
        return load_inbox(draft, workspace)
