"""Takes the inbox into a draft warehouse: each file whole or not at all."""

from railcap_core.warehouse.loading.inbox_load import Loaded, load_inbox

__all__ = ["Loaded", "load_inbox"]
