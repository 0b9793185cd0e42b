-- Grain: one row per trip that waits too long.
SELECT trip_id, wait_h FROM driven WHERE wait_h > getvariable('max_wait_h') + 1e-6
