-- The capacity formulas, for what-if questions. A test holds each to its twin in
-- railcap_core/studies/capacity/formulas.py. A blank argument gives a blank result, never zero.

CREATE OR REPLACE MACRO usable_min(window_min, reliability) AS
    (1440 - window_min) * reliability::DOUBLE;
COMMENT ON MACRO usable_min IS 'Minutes of a day that trains can use.';

CREATE OR REPLACE MACRO period_min(running_even_min, running_odd_min, intervals_min) AS
    running_even_min::DOUBLE + running_odd_min + intervals_min;
COMMENT ON MACRO period_min IS 'Minutes for which one pair holds a single-track stretch.';

CREATE OR REPLACE MACRO block_headway_min(running_min, blocks, following_min) AS
    running_min::DOUBLE / blocks + following_min;
COMMENT ON MACRO block_headway_min IS 'Headway under semi-automatic block.';

CREATE OR REPLACE MACRO packet_period_min(period_min, packet_share, headway_even_min, headway_odd_min) AS
    ((2 - packet_share::DOUBLE) * period_min + packet_share::DOUBLE * (headway_even_min + headway_odd_min)) / 2;
COMMENT ON MACRO packet_period_min IS 'Mean minutes a pair when a share of the trains runs in twos.';

CREATE OR REPLACE MACRO pairs(usable_min, period_min) AS
    usable_min::DOUBLE / period_min;
COMMENT ON MACRO pairs IS 'Train pairs a day on a parallel graph.';

CREATE OR REPLACE MACRO heavy_train_removal(heavy_headway_min, headway_min) AS
    CASE WHEN heavy_headway_min < headway_min THEN 1 ELSE 2 * heavy_headway_min::DOUBLE / headway_min - 1 END;
COMMENT ON MACRO heavy_train_removal IS 'Freight paths that one heavy train takes up.';

CREATE OR REPLACE MACRO freight_pairs(pairs, removed_pairs) AS
    CASE WHEN pairs < removed_pairs THEN 0 ELSE floor(pairs::DOUBLE - removed_pairs + 1e-9)::BIGINT END;
COMMENT ON MACRO freight_pairs IS 'Whole freight pairs that the other trains leave.';

CREATE OR REPLACE MACRO carrying_mt(trains, gross_t, net_gross_ratio, unevenness) AS
    365 * (trains::DOUBLE * gross_t * net_gross_ratio) / unevenness / 1e6;
COMMENT ON MACRO carrying_mt IS 'Million net tonnes a year in one direction.';

CREATE OR REPLACE MACRO required_pairs(freight_pairs, removed_pairs, fill_limit) AS
    ceil((freight_pairs::DOUBLE + removed_pairs) / fill_limit - 1e-9)::BIGINT;
COMMENT ON MACRO required_pairs IS 'Throughput that a section needs to stay within its fill limit.'
