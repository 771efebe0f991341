"""The formats of measurement files. Each reader lists the traces that a file holds."""
