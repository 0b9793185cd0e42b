"""One module for each section of the report, or for a large part of one."""
