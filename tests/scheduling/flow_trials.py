"""Runs the flows against the server in PREFECT_API_URL, and prints what happened as JSON."""

import json
import sys
import time
from pathlib import Path

from railcap_core.common.errors import PassingError
from railcap_core.common.messages import Message
from railcap_core.scheduling import tasks

if __name__ == "__main__":
    from railcap_core.flows.monthly_report import monthly_report
    from railcap_core.flows.yearly_audit import yearly_audit

    # isort: split
    from prefect.blocks.notifications import CustomWebhookNotificationBlock, MattermostWebhook

    workspace, port = sys.argv[1:]
    webhook = f"http://127.0.0.1:{port}/"
    body = {"subject": "{{subject}}", "body": "{{body}}"}
    CustomWebhookNotificationBlock(name="office", url=webhook, json_data=body).save("office")
    attempts, load = [], tasks.load_inputs

    def load_after_a_fault(*args, **options):
        attempts.append(1)
        if len(attempts) == 1:
            raise PassingError(Message("The disk is full."))
        return load(*args, **options)

    def trial(flow, *args):
        before = len(attempts)
        state = flow(workspace, *args, return_state=True)
        return [state.name, len(attempts) - before]

    tasks.load_inputs = load_after_a_fault
    outcomes = {
        "passing fault": trial(monthly_report, "2025-12"),
        "audit": trial(yearly_audit, 2025),
    }
    outcomes["no statistics"] = trial(monthly_report, "2026-11")
    Path(workspace, "inbox", "freight_stats.csv").write_text("section,month,net_t\nAngren-Pop,?,1")
    outcomes["refused input"] = trial(monthly_report, "2025-12")

    # This block answers an error of its server with silence, and this load hangs.
    MattermostWebhook(hostname="127.0.0.1", port=int(port), token="a" * 26).save("planning")
    settings = Path(workspace, "railcap.toml")
    mute = '"mattermost-webhook/planning"\ntime_limit_min = 0.02'
    settings.write_text(settings.read_text().replace('"custom-webhook/office"', mute))
    tasks.load_inputs = lambda *_, **__: time.sleep(100)
    outcomes["hang"] = trial(monthly_report, "2025-12")
    print(json.dumps(outcomes))
