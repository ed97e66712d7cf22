-- What would a maintenance window of 120 minutes leave? The trains and the facilities are held as they are.
WITH reworked AS (
    SELECT
        month,
        section,
        scenario,
        min(freight_pairs(pairs(usable_min(120, reliability), mean_period_min), removed_pairs)) AS stretch_pairs
    FROM resulting_stretches
    WHERE month = (SELECT max(month) FROM runs) AND scenario = 'current'
    GROUP BY ALL
),

facilities AS (
    SELECT month, section, scenario, min(freight_pairs) AS facility_pairs FROM facility_capacity GROUP BY ALL
)

SELECT
    section,
    freight_pairs,
    least(stretch_pairs, facility_pairs) AS new_pairs,
    carrying_mt,
    carrying_mt * new_pairs / nullif(freight_pairs, 0) AS new_carrying_mt
FROM reworked
JOIN resulting_capacity USING (month, section, scenario)
LEFT JOIN facilities USING (month, section, scenario)
ORDER BY section
