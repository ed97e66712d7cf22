-- The keys whose rows a new version of a file repeats from the last version that had them, with
-- the precedence that they had there. Only those that another file may have restated are listed.
WITH versions (position, file_id, precedence, is_rival) AS (
    VALUES {versions}
),

contents AS (
    SELECT
        position,
        file_id,
        precedence,
        is_rival,
        {row_key} AS row_key,
        min({topic}) AS topic,
        sum(hash({cells})) AS content
    FROM input.{table} AS stored
    JOIN versions USING (file_id)
    WHERE {span}
    GROUP BY ALL
),

earlier AS (
    SELECT
        row_key,
        arg_max(content, position) AS content,
        arg_max(coalesce(kept.precedence, contents.precedence), position) AS precedence
    FROM contents
    LEFT JOIN (
        SELECT file_id, file_precedence, row_key AS kept_key, precedence
        FROM ledger.kept_rows
        WHERE input_table = '{table}'
    ) AS kept
        ON kept.file_id = contents.file_id
        AND file_precedence = contents.precedence
        AND kept_key = row_key
    WHERE NOT is_rival AND position <> {new}
    GROUP BY row_key
),

rivals AS (
    SELECT topic, max(precedence) AS precedence, min(content) AS least, max(content) AS most
    FROM contents
    WHERE is_rival
    GROUP BY topic
)

SELECT earlier.precedence, list(row_key ORDER BY row_key) AS keys
FROM contents AS new
JOIN earlier USING (row_key)
JOIN rivals USING (topic)
WHERE position = {new}
    AND ({read_again} OR new.content = earlier.content)
    AND earlier.precedence < new.precedence
    AND rivals.precedence >= earlier.precedence
    AND (rivals.least <> new.content OR rivals.most <> new.content)
GROUP BY ALL
ORDER BY earlier.precedence
