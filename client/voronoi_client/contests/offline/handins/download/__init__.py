"""Stage 1: list the files of a folder or an archive. The result is a `Download`."""
