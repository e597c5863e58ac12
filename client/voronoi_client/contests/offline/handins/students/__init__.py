"""Stage 2: work out whose files are whose. The result is a `Student` for each hand-in."""
