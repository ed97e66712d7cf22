"""The hash of a calculation's results, which the ledger and the journal record."""

import hashlib
import json

from railcap_core.model.results import ResultCells


def results_sha256(results: ResultCells) -> str:
    filled = {name: rows for name, rows in results.items() if rows}
    return hashlib.sha256(
        json.dumps(filled, default=str, check_circular=False).encode()
    ).hexdigest()
