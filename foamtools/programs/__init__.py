"""Finding and starting other programs: OpenFOAM, gmsh and MPI."""
