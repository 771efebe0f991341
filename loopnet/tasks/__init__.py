"""A request in, a result with its notices out: the work behind the command and the page."""
