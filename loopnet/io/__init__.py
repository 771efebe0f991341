"""Measurements and model files in; Touchstone, CSV and model files out."""
