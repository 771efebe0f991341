"""Errors, notices, units, checks and arrays: what every other layer stands on."""
