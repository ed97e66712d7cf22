-- Every version of every loaded file. Its bytes are in archive/files, under its sha256.
WITH latest_load AS (
    SELECT load_id, withdrawn FROM ledger.loads ORDER BY load_id DESC LIMIT 1
),

contents AS (
    SELECT file_id, list(input_table ORDER BY input_table) AS tables, sum(rows)::BIGINT AS rows
    FROM ledger.file_tables
    GROUP BY file_id
)

SELECT
    files.file_id,
    files.name,
    files.load_id,
    loads.loaded_at AS loaded_at_utc,
    CASE
        WHEN contains(latest_load.withdrawn, files.sha256) THEN 'withdrawn'
        WHEN in_force.file_id IS NULL THEN 'replaced'
        WHEN files.rows_of <> files.file_id THEN 'copy'
        ELSE 'in force'
    END AS status,
    contents.tables,
    contents.rows,
    files.size_bytes,
    files.sha256,
    users.loaded_by
FROM ledger.files AS files
JOIN ledger.loads AS loads USING (load_id)
LEFT JOIN ledger.load_users AS users USING (load_id)
CROSS JOIN latest_load
LEFT JOIN ledger.in_force AS in_force
    ON in_force.load_id = latest_load.load_id AND in_force.file_id = files.rows_of
LEFT JOIN contents ON contents.file_id = files.rows_of
ORDER BY files.file_id
