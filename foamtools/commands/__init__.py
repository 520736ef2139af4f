"""The commands, as the functions that `import espfoam` gives. They print nothing."""
