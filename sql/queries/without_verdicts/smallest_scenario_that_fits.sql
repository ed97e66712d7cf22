-- Which is the smallest scenario that carries each forecast in all its years?
WITH judged AS (
    SELECT section, forecast, variant, scenario, any_value(carrying_mt) AS carrying_mt, bool_and(fits) AS fits
    FROM forecast_reserve
    WHERE month = (SELECT max(month) FROM runs) AND latest_issue AND year > year(month)
    GROUP BY ALL
)

SELECT section, forecast, variant, arg_min(scenario, carrying_mt) FILTER (fits) AS scenario
FROM judged
GROUP BY ALL
ORDER BY ALL
