"""Messaging between the nodes of a cluster."""
