-- What does each scenario add to today's capacity?
SELECT
    section,
    planned.scenario,
    planned.carrying_mt,
    planned.carrying_mt - today.carrying_mt AS gain_mt,
    planned.limiting_from,
    planned.limiting_to
FROM section_capacity AS planned
JOIN section_capacity AS today USING (month, section)
WHERE month = (SELECT max(month) FROM runs) AND today.scenario = 'current' AND planned.scenario <> 'current'
ORDER BY section, gain_mt
