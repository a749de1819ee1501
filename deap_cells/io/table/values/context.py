"""What the tables of one shop share while they are read."""

from deap_cells.io.notes import Notes
from deap_cells.io.options import ReadOptions
from deap_cells.io.table.roles.headers import Vocabulary
from deap_cells.io.table.values.facts import Facts
from deap_cells.io.table.values.measures import Measures
from deap_cells.io.table.values.names import Names


class Context:
    def __init__(self, options: ReadOptions, notes: Notes) -> None:
        self.options, self.notes = options, notes
        self.vocabulary = Vocabulary(options.columns)
        self.measures = Measures(options.time_unit, notes)
        self.parts = Names("part")
        self.machines = Names("machine type")
        self.facts = Facts()
        self.has_demand_list = False
