"""Running stages dependably: reuse, limits and where the work is done."""
