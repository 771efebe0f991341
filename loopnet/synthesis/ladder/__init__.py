"""The parallel ladder of (73), for one bare circle."""
