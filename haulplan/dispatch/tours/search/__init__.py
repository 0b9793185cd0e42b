"""The compiled search, which takes customers out of a plan and plans them again."""
