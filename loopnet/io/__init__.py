"""Measurements and model files in; netlists, tables, model files and reports out."""
