"""The square in floats, for bots and reviews. Nothing here takes part in a ruling.

A place is a position in the square, held as the complex number x + yi. A site is the place of a
point that is on the board.
"""
