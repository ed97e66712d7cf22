-- Each stay of a wagon at a yard, from the operations of all the exports in force.
-- An operation that two exports share falls into one stay, and so counts once.
WITH terms AS (
    SELECT * FROM ledger.tracking_terms WHERE load_id = {load_id}
),

operations AS (
    SELECT
        cells.*,
        places.meant AS place,
        meanings.meant AS meaning,
        -- Of two rows on one moment, that of the later load, then of the later export, is newer.
        row_number() OVER (
            PARTITION BY wagon
            ORDER BY
                operated_at,
                list_position(['arrival', 'handling', 'other', 'passing', 'departure'], meanings.meant),
                files.precedence, spans.last_at, files.name, source_sheet, source_row
        ) AS step
    FROM input.wagon_operations AS cells
    JOIN ledger.in_force AS files ON files.file_id = cells.file_id AND files.load_id = {load_id}
    JOIN ledger.file_tables AS spans
        ON spans.file_id = cells.file_id AND spans.input_table = 'wagon_operations'
    JOIN terms AS places ON places.term = 'station' AND places.written = cells.station
    LEFT JOIN terms AS meanings ON meanings.term = 'operation' AND meanings.written = cells.operation
),

marked AS (
    SELECT
        *,
        lead(operated_at) OVER in_order AS next_at,
        CASE
            WHEN place IS DISTINCT FROM lag(place) OVER in_order THEN 1
            WHEN lag(meaning) OVER in_order IN ('departure', 'passing')
                THEN (meaning IS DISTINCT FROM lag(meaning) OVER in_order
                    OR operated_at > lag(operated_at) OVER in_order + INTERVAL {repeat_h} HOUR)::INTEGER
            WHEN meaning IN ('arrival', 'passing') THEN coalesce(
                operated_at > lag(CASE WHEN meaning = 'arrival' THEN operated_at END IGNORE NULLS)
                OVER in_order + INTERVAL {repeat_h} HOUR, true)::INTEGER
            ELSE 0
        END AS starts_stay
    FROM operations
    WINDOW in_order AS (PARTITION BY wagon ORDER BY step)
),

numbered AS (
    SELECT *, sum(starts_stay) OVER (PARTITION BY wagon ORDER BY step) AS stay
    FROM marked
    WHERE station IN (SELECT written FROM terms WHERE term = 'yard')
),

stays AS (
    SELECT
        wagon,
        min(operated_at) FILTER (meaning = 'arrival') AS came_at,
        min(operated_at) FILTER (meaning = 'handling') AS handled_at,
        max(operated_at) FILTER (meaning = 'departure') AS left_at,
        max(next_at) FILTER (next_at IS NOT NULL) AS seen_at,
        bool_or(next_at IS NULL) AS is_last,
        bool_or(meaning = 'passing') AS passed,
        arg_max(train, step) FILTER (meaning = 'arrival') AS came_in,
        arg_max(train, step) FILTER (meaning = 'departure') AS left_in,
        arg_max(nullif(gross_t, 0), step) AS gross_t,
        arg_max(
            struct_pack(station, destination, section, file_id, source_sheet, source_row),
            step + CASE WHEN destination IS NULL THEN 0 ELSE 1e12 END
        ) AS latest
    FROM numbered
    GROUP BY wagon, stay
)

SELECT
    routes.station,
    routes.section,
    coalesce(came_at, handled_at) AS arrived_at,
    routes.destination,
    1::BIGINT AS wagons,
    wagon,
    gross_t,
    coalesce(left_at, CASE WHEN NOT is_last THEN seen_at END) AS departed_at,
    files.name AS source_file,
    latest.source_sheet AS source_sheet,
    latest.source_row AS source_row,
    files.precedence,
    CASE
        WHEN handled_at IS NULL AND (passed OR (came_in = left_in AND came_in ~ '.*[1-9].*'))
            THEN 'through'
        WHEN came_at IS NULL AND handled_at IS NULL THEN 'no arrival'
        WHEN latest.destination IS NULL THEN 'no destination'
        WHEN routes.section IS NULL THEN 'no section'
    END AS left_out,
    came_at IS NULL AS lacks_arrival,
    left_at IS NULL AND NOT is_last AS lacks_departure
FROM stays
JOIN ledger.in_force AS files ON files.file_id = latest.file_id AND files.load_id = {load_id}
LEFT JOIN (SELECT * FROM ledger.tracking_routes WHERE load_id = {load_id}) AS routes
    ON routes.written_station = latest.station
    AND routes.written_destination = latest.destination
    AND routes.written_section IS NOT DISTINCT FROM latest.section
