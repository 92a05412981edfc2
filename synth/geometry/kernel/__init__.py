"""The one layer over CadQuery and Open CASCADE. Importing a module of it takes seconds: do so where it is needed."""
