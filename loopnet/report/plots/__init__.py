"""Figures, drawn without a display. matplotlib is slow to import: import these where needed."""
