-- What does each scenario add to today's resulting capacity, and what binds it then?
SELECT
    section,
    planned.scenario,
    planned.carrying_mt,
    planned.carrying_mt - today.carrying_mt AS gain_mt,
    stretch.from_station AS limiting_from,
    stretch.to_station AS limiting_to,
    planned.limit_kind,
    planned.place
FROM resulting_capacity AS planned
JOIN resulting_stretches AS stretch USING (month, section, scenario)
JOIN resulting_capacity AS today USING (month, section)
WHERE month = (SELECT max(month) FROM runs) AND limiting AND today.scenario = 'current' AND planned.scenario <> 'current'
ORDER BY section, gain_mt
