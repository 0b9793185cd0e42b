-- Grain: no rows. Whether a row lies in the part of the budget to explain; an unset filter passes.
CREATE MACRO passes(found, filter_name) AS
    getvariable(filter_name) IS NULL OR found IS NOT DISTINCT FROM getvariable(filter_name);

CREATE MACRO is_wanted(line, region, product_id, month) AS
    passes(line, 'line') AND passes(region, 'region')
    AND passes(product_id, 'product_id') AND passes(month, 'month');
