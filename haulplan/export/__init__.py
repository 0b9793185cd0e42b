"""The published results as a workbook or as CSV files."""
