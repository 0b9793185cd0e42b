"""One module a verb: its docstring is its help, `add_arguments` its flags and `handle` its work.

Slow imports wait inside `handle`, so that `--help` and `query` stay quick.
"""
