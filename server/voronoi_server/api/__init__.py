"""Read-only HTTP: the JSON API, health and metrics."""
