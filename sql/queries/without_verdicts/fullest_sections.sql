-- Which sections are the fullest?
SELECT section, carried_mt, carrying_mt, utilisation_pct, reserve_mt, annualised
FROM utilisation
WHERE month = (SELECT max(month) FROM runs)
ORDER BY utilisation_pct DESC NULLS LAST
