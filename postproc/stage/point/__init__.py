"""One operating point: from its fields to head, power and efficiency."""
