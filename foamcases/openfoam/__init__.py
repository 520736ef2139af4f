"""Writing the files of an OpenFOAM case, of any kind."""
