"""`python -m voronoi_client` is the `voronoi` command."""

from .cli import main

if __name__ == "__main__":
    main()
