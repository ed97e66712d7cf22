"""Runs the flows against the server in PREFECT_API_URL, and prints what happened as JSON."""

import json
import sys
from pathlib import Path

from railcap_core.common.errors import PassingError
from railcap_core.scheduling import tasks

if __name__ == "__main__":
    from railcap_core.flows.monthly_report import monthly_report
    from railcap_core.flows.yearly_audit import yearly_audit

    # isort: split
    from prefect.blocks.notifications import CustomWebhookNotificationBlock

    workspace, webhook = sys.argv[1:]
    body = {"subject": "{{subject}}", "body": "{{body}}"}
    CustomWebhookNotificationBlock(name="office", url=webhook, json_data=body).save("office")
    attempts, publish = [], tasks.publish_months

    def publish_after_a_fault(*args, **options):
        attempts.append(1)
        if len(attempts) == 1:
            raise PassingError("The disk is full.")
        return publish(*args, **options)

    def trial(flow, *args):
        before = len(attempts)
        state = flow(workspace, *args, return_state=True)
        return [state.name, len(attempts) - before]

    tasks.publish_months = publish_after_a_fault
    outcomes = {
        "passing fault": trial(monthly_report, "2025-12"),
        "audit": trial(yearly_audit, 2025),
    }
    Path(workspace, "inbox", "freight_stats.csv").write_text("section,month,net_t\nAngren-Pop,?,1")
    outcomes["refused input"] = trial(monthly_report, "2025-12")
    print(json.dumps(outcomes))
