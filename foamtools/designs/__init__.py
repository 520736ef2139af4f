"""Solve a sweep's designs on one pool of workers, or say what that would take."""
