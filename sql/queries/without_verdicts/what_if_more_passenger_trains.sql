-- What would one to four more passenger pairs cost in freight, at a removal of 1.2 each?
SELECT
    section,
    added_pairs,
    freight_pairs(pairs, removed_pairs + 1.2 * added_pairs) AS new_pairs,
    carrying_mt - carrying_mt(new_pairs, weight_even_t + weight_odd_t, net_gross_ratio, unevenness) AS lost_mt
FROM section_capacity, range(1, 5) AS more(added_pairs)
WHERE month = (SELECT max(month) FROM runs) AND scenario = 'current'
ORDER BY section, added_pairs
