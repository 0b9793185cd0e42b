-- One row per stage with a plan that may be more than 0.01% from the best.
SELECT DISTINCT stage FROM solves WHERE status = 'feasible' AND coalesce(gap, 1) > 1e-4
