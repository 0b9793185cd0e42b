"""Taking a published figure apart, into parts that add up to it."""
