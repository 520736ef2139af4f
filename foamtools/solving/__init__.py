"""One solve, and many at once: on this machine's cores, or on a cluster."""
