"""The rule in Table 3 of the mixed-train paper (docs/methods.md).

The paper leaves its boundaries open; these follow its examples.
"""

from railcap_core.studies.dispatch.consists import Consist
from railcap_core.studies.dispatch.yard import DISTRICT, MIXED, PICKUP, WAIT, Yard


def allowed_by_rule(
    pickup_pct: float, district_pct: float, *, together_full: bool, pickup_full: bool
) -> list[str]:
    """From the waiting wagons in per cent of the norm.

    >>> allowed_by_rule(30, 70, together_full=True, pickup_full=False)
    ['district', 'mixed']
    """
    if not together_full:
        return [WAIT]
    if pickup_full:
        return [MIXED] if district_pct < 50 else [DISTRICT, PICKUP]
    if pickup_pct <= 20:
        return [DISTRICT]
    if pickup_pct <= 60:
        return [DISTRICT, MIXED]
    return [MIXED] if pickup_pct <= 80 else [PICKUP, MIXED]


def rule_for(yard: Yard, consists: dict[str, Consist]) -> list[str]:
    """A class counts by its wagons or its weight, whichever is nearer the norm."""

    def per_cent(kind: str) -> float:
        if kind not in consists:
            return 0
        each = consists[kind]
        return max(
            100 * (each.pickup + each.district) / yard.most_wagons,
            100 * each.gross_t / yard.most_gross_t,
        )

    return allowed_by_rule(
        per_cent(PICKUP),
        per_cent(DISTRICT),
        together_full=any(each.full for each in consists.values()),
        pickup_full=PICKUP in consists and consists[PICKUP].full,
    )


def action_by_rule(allowed: list[str], full: list[str]) -> str:
    """Mixes wherever the rule allows. ``full`` are the kinds of train that could leave now.

    A "mixed" train whose wagons are all of one class leaves as the train of that class.
    """
    wanted = [MIXED, *allowed, DISTRICT, PICKUP] if MIXED in allowed else allowed
    return next((kind for kind in wanted if kind in full), WAIT)
