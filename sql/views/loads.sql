-- Every change of the inputs, oldest first: who made it, and which files it loaded, withdrew or took back.
WITH changes AS (
    SELECT
        load_id,
        loaded_at,
        withdrawn AS withdrawn_after,
        lag(withdrawn, 1, '[]') OVER (ORDER BY load_id) AS withdrawn_before
    FROM ledger.loads
),

named AS (
    SELECT
        changes.load_id,
        files.name,
        files.load_id = changes.load_id AS is_loaded,
        contains(withdrawn_before, files.sha256) AS was_withdrawn,
        contains(withdrawn_after, files.sha256) AS is_withdrawn
    FROM changes
    JOIN ledger.files AS files ON files.load_id <= changes.load_id
),

listed AS (
    SELECT
        load_id,
        list(DISTINCT name) FILTER (is_loaded) AS loaded,
        list(DISTINCT name) FILTER (is_withdrawn AND NOT was_withdrawn) AS withdrawn,
        list(DISTINCT name) FILTER (was_withdrawn AND NOT is_withdrawn) AS taken_back
    FROM named
    WHERE is_loaded OR was_withdrawn <> is_withdrawn
    GROUP BY load_id
)

SELECT
    load_id,
    loaded_at AS loaded_at_utc,
    loaded_by,
    list_sort(loaded) AS loaded,
    list_sort(withdrawn) AS withdrawn,
    list_sort(taken_back) AS taken_back
FROM changes
LEFT JOIN ledger.load_users USING (load_id)
LEFT JOIN listed USING (load_id)
ORDER BY load_id
