"""Stage 4: build each program. The result is a `HandIn`, with an `Entrant` if its bot can run."""
