-- One row for each section of a run, the fullest first. `missing` says why a figure is blank.
SELECT
    section,
    c.carrying_mt,
    c.limiting_from,
    c.limiting_to,
    c.freight_pairs,
    u.carried_mt,
    u.utilisation_pct,
    u.reserve_mt,
    (
        SELECT list(DISTINCT message ORDER BY message)
        FROM result.notes n
        WHERE n.calculation_id = s.calculation_id
            AND severity = 'missing'
            AND topic IN ('line', 'capacity', 'utilisation')
            AND coalesce(scenario, 'current') = 'current'
    ) AS missing
FROM ledger.run_sections s
LEFT JOIN result.section_capacity c ON c.calculation_id = s.calculation_id AND c.scenario = 'current'
LEFT JOIN result.utilisation u ON u.calculation_id = s.calculation_id
WHERE run_id = ?
ORDER BY u.utilisation_pct DESC NULLS LAST, section
