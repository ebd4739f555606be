"""Formula files: DIMACS CNF with weights, WCNF and OPB."""
