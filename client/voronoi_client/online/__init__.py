"""The network library. Import its public names from `voronoi_client`."""
