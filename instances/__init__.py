"""The bundled instances, installed as `deap_cells.instances`."""
