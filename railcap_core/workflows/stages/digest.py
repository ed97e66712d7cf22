"""The hash of a calculation's results, which the ledger and the journal record."""

import hashlib
import json

from railcap_core.model.results import StoredResults


def results_sha256(results: StoredResults) -> str:
    filled = {name: [tuple(row.values()) for row in rows] for name, rows in results.items() if rows}
    return hashlib.sha256(json.dumps(filled, default=str).encode()).hexdigest()
