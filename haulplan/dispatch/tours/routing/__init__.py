"""Routing visits whose litres and windows are settled, with OR-Tools or PyVRP."""
