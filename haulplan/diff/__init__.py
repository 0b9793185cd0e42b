"""Two published runs compared: what went in differently, and what that did."""
