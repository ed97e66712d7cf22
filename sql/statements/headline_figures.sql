-- One row for each section of a run, the worst verdict first. `missing` says why a figure is blank.
-- The limiting stretch runs between crossing points; `limit_kind` and `limit_place` say what binds.
SELECT
    section,
    c.carrying_mt,
    l.from_station AS limiting_from,
    l.to_station AS limiting_to,
    c.freight_pairs,
    u.carried_mt,
    u.utilisation_pct,
    u.reserve_mt,
    (
        SELECT list_sort(list(DISTINCT {'text': message, 'parts': message_parts}))
        FROM result.notes n
        WHERE n.calculation_id = s.calculation_id
            AND severity = 'missing'
            AND topic IN ('line', 'capacity', 'utilisation')
            AND coalesce(scenario, 'current') = 'current'
    ) AS missing,
    c.formula_mt,
    c.limit_kind,
    c.place AS limit_place,
    t.verdict,
    {'text': t.reason, 'parts': t.reason_parts} AS verdict_reason,
    t.direction AS verdict_direction,
    t.used_pct AS verdict_used_pct,
    t.reserve_mt AS verdict_reserve_mt,
    f.verdict AS forecast_verdict,
    {'text': f.reason, 'parts': f.reason_parts} AS forecast_reason,
    f.year AS forecast_year,
    f.first_short_year,
    t.timetable_most_mt
FROM ledger.run_sections s
LEFT JOIN result.resulting_capacity c ON c.calculation_id = s.calculation_id AND c.scenario = 'current'
LEFT JOIN result.resulting_stretches l
    ON l.calculation_id = s.calculation_id AND l.scenario = 'current' AND l.limiting
LEFT JOIN result.utilisation u ON u.calculation_id = s.calculation_id
LEFT JOIN result.verdicts t
    ON t.calculation_id = s.calculation_id AND t.scenario = 'current' AND t.horizon = 'today'
LEFT JOIN result.verdicts f
    ON f.calculation_id = s.calculation_id AND f.scenario = 'current' AND f.horizon = 'forecast'
WHERE run_id = $1
ORDER BY
    greatest(
        list_position($2, t.verdict),
        list_position($2, if(f.year IS NULL, NULL, f.verdict))
    ) DESC,
    t.used_pct DESC NULLS LAST,
    section
