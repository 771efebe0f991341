"""The local page. It parses a form, calls a task and sends the result; it computes nothing."""
