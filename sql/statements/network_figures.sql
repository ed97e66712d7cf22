-- Today's network with each set of flows, and the section that limits them first.
SELECT summary.forecast, summary.variant, summary.year, demand_mt, carried_mt, headroom,
    first.section AS bottleneck
FROM ledger.run_networks
JOIN result.network_summary AS summary USING (calculation_id)
LEFT JOIN result.network_bottlenecks AS first
    ON first.rank = 1
    AND (first.calculation_id, first.scenario, first.forecast, first.variant, first.year)
    IS NOT DISTINCT FROM
    (summary.calculation_id, summary.scenario, summary.forecast, summary.variant, summary.year)
WHERE run_id = ? AND summary.scenario = 'current'
ORDER BY summary.forecast NULLS FIRST, summary.variant, summary.year
