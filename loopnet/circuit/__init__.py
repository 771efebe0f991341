"""The one netlist: it evaluates itself, proves itself passive and writes each dialect."""
