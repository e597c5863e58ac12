"""Sockets: WebSocket and plain HTTP on one port, on the sans-I/O layer of `websockets`."""
