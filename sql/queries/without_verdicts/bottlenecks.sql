-- Where is each section's bottleneck, and how much would curing it gain before the next one binds?
WITH ranked AS (
    SELECT *, lead(carrying_mt) OVER (PARTITION BY section ORDER BY limiting DESC, pairs) AS next_mt
    FROM stretch_capacity
    WHERE month = (SELECT max(month) FROM runs) AND scenario = 'current'
)

SELECT section, from_station, to_station, period_min, carrying_mt, next_mt - carrying_mt AS gain_mt
FROM ranked
WHERE limiting
ORDER BY section
