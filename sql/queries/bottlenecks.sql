-- What binds each section, and at most how much would curing its slowest stretch gain before the next limit?
WITH ranked AS (
    SELECT *, lead(carrying_mt) OVER (PARTITION BY section ORDER BY limiting DESC, pairs) AS next_mt
    FROM resulting_stretches
    WHERE month = (SELECT max(month) FROM runs) AND scenario = 'current'
),

facilities AS (
    SELECT month, section, scenario, min(remaining_mt) AS facility_mt
    FROM capacity_limits
    JOIN facility_capacity AS facility USING (month, section, scenario, facility)
    JOIN ranked USING (month, section, scenario)
    WHERE limiting AND facility.freight_pairs <= ranked.freight_pairs
    GROUP BY ALL
)

SELECT
    section,
    from_station,
    to_station,
    period_min,
    resulting.carrying_mt,
    coalesce(facility_mt, next_mt) - resulting.carrying_mt AS gain_mt,
    limit_kind,
    place
FROM ranked
JOIN resulting_capacity AS resulting USING (month, section, scenario)
LEFT JOIN facilities USING (month, section, scenario)
WHERE limiting
ORDER BY section
