-- Which is the smallest scenario that carries each forecast in all its years, and does it fit or is it tight?
WITH judged AS (
    SELECT
        section,
        forecast,
        variant,
        scenario,
        (carrying_mt, scenario <> 'current', scenario) AS size,
        if(bool_and(verdict = 'fits'), 'fits', 'tight') AS worst,
        bool_and(verdict IN ('fits', 'tight')) AS carries
    FROM forecast_verdicts
    LEFT JOIN resulting_capacity USING (month, section, scenario)
    WHERE month = (SELECT max(month) FROM runs)
    GROUP BY section, forecast, variant, scenario, carrying_mt
)

SELECT
    section,
    forecast,
    variant,
    arg_min(scenario, size) FILTER (carries) AS scenario,
    arg_min(worst, size) FILTER (carries) AS verdict
FROM judged
GROUP BY ALL
ORDER BY ALL
