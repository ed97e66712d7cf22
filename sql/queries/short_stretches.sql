-- Which of today's stretches cannot carry a coming forecast, in all or in a direction? Facilities are left out.
WITH short AS (
    SELECT
        section,
        position,
        from_station,
        to_station,
        stretch.carrying_mt,
        max(greatest(
            demand_mt - stretch.carrying_mt, demand_even_mt - carrying_even_mt, demand_odd_mt - carrying_odd_mt
        )) AS short_mt
    FROM resulting_stretches AS stretch
    JOIN forecast_reserve USING (month, section, scenario)
    SEMI JOIN forecast_verdicts USING (month, section, scenario, forecast, issued_on, variant, year)
    WHERE month = (SELECT max(month) FROM runs) AND scenario = 'current'
    GROUP BY ALL
)

SELECT section, from_station, to_station, carrying_mt, short_mt
FROM short
WHERE short_mt > 0
ORDER BY section, short_mt DESC, position
