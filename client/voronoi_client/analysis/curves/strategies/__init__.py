"""The paper's strategies, one to a module. They read a board and change nothing.

`black` and `white` say which of them fits a game. docs/reference/strategies.md has the arguments.
"""
