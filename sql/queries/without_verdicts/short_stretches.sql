-- Which of today's stretches cannot carry the highest forecast?
WITH highest AS (
    SELECT month, section, max(demand_mt) AS demand_mt
    FROM forecast_reserve
    WHERE month = (SELECT max(month) FROM runs) AND latest_issue AND year > year(month)
    GROUP BY ALL
)

SELECT section, from_station, to_station, carrying_mt, demand_mt - carrying_mt AS short_mt
FROM stretch_capacity
JOIN highest USING (month, section)
WHERE scenario = 'current' AND carrying_mt < demand_mt
ORDER BY section, short_mt DESC, position
