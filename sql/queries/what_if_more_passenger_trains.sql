-- What would one to four more passenger pairs cost in freight, at a removal of 1.2 each? Facilities are held as they are.
SELECT
    section,
    added_pairs,
    least(resulting.freight_pairs, min(freight_pairs(pairs, removed_pairs + 1.2 * added_pairs))) AS new_pairs,
    resulting.carrying_mt * (1 - new_pairs / greatest(resulting.freight_pairs, 1)) AS lost_mt
FROM resulting_capacity AS resulting
JOIN resulting_stretches USING (month, section, scenario)
CROSS JOIN range(1, 5) AS more(added_pairs)
WHERE month = (SELECT max(month) FROM runs) AND scenario = 'current'
GROUP BY section, added_pairs, resulting.freight_pairs, resulting.carrying_mt
ORDER BY section, added_pairs
