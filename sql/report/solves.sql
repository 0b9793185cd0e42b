-- Grain: one row per solve; those with no plan first, then the widest gaps.
SELECT * EXCLUDE (gap), gap AS gap_share
FROM solves
ORDER BY status IN ('optimal', 'feasible'), gap_share DESC NULLS LAST, status, stage, part
