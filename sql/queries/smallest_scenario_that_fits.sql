-- Which is the smallest scenario whose verdict is "fits" in all of a forecast's years, and which is at worst tight?
WITH judged AS (
    SELECT
        section,
        forecast,
        variant,
        scenario,
        carrying_mt,
        bool_and(verdict = 'fits') AS fits,
        bool_and(verdict IN ('fits', 'tight')) AS carries
    FROM forecast_verdicts
    LEFT JOIN resulting_capacity USING (month, section, scenario)
    WHERE month = (SELECT max(month) FROM runs)
    GROUP BY ALL
)

SELECT
    section,
    forecast,
    variant,
    arg_min(scenario, (carrying_mt, scenario <> 'current', scenario)) FILTER (fits) AS scenario,
    arg_min(scenario, (carrying_mt, scenario <> 'current', scenario)) FILTER (carries) AS at_worst_tight
FROM judged
GROUP BY ALL
ORDER BY ALL
