-- What would a maintenance window of 120 minutes leave? The mean train weights are held as they are.
WITH reworked AS (
    SELECT
        capacity.*,
        freight_pairs(pairs(usable_min(120, used.number), usable_min / pairs), removed_pairs) AS new_pairs
    FROM section_capacity AS capacity
    JOIN inputs_used AS used USING (month, section, scenario)
    WHERE month = (SELECT max(month) FROM runs) AND scenario = 'current' AND input_column = 'reliability'
)

SELECT
    section,
    freight_pairs,
    new_pairs,
    carrying_mt,
    carrying_mt(new_pairs, weight_even_t + weight_odd_t, net_gross_ratio, unevenness) AS new_carrying_mt
FROM reworked
ORDER BY section
