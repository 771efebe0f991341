"""Text, JSON, plots and HTML of each result."""
