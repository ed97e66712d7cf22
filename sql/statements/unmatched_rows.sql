-- How many rows one of two queries has more often than the other.
WITH sides AS (
    SELECT *, 1 AS side FROM ({shown})
    UNION ALL BY NAME
    SELECT *, -1 AS side FROM ({kept})
)

SELECT count(*)
FROM (SELECT * EXCLUDE (side), sum(side) AS balance FROM sides GROUP BY ALL)
WHERE balance <> 0
