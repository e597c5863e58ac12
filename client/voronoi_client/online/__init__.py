"""The thin network library. Import its names from `voronoi_client`."""
