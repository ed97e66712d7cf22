-- Which sections are the fullest, and what is today's verdict? Where a direction is named, the figures are its own.
SELECT
    section,
    demand_mt AS carried_mt,
    capacity_mt AS carrying_mt,
    used_pct AS utilisation_pct,
    verdicts.reserve_mt,
    annualised,
    direction,
    verdict
FROM verdicts
LEFT JOIN utilisation USING (month, section)
WHERE month = (SELECT max(month) FROM runs) AND scenario = 'current' AND horizon = 'today'
ORDER BY verdict = 'unknown', verdict <> 'short', used_pct DESC, section
