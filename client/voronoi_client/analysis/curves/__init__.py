"""The circle and the line, in exact arithmetic.

`board` and `position` describe a game in the paper's terms, for `strategies` and `theory`.
`packing` holds it in a faster form, for `gains`, `last_batch` and the searches: `solver`,
`lookahead` and `traps`, all built on `alpha_beta`.
"""
