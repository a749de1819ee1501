"""A researcher's objectives and algorithms, which tests also name as `module:function`."""

from deap import algorithms

from deap_cells import MemeticStrategy, Recipe, make_toolbox

# The cheapest design of family-30 keeps each of these pairs together.
APART = [(0, 5), (1, 3), (2, 4)]


def clashes(design):
    cells = [assignment.cell for assignment in design.assignments]
    return sum(cells[one] == cells[other] for one, other in APART)


def penalised(design):
    return design.total_cost + 1e6 * clashes(design)


def imbalance(design):
    loads = [sum(use.load for use in cell.machines) for cell in design.cells]
    return (max(loads) - min(loads)) * len(loads) / sum(loads)


def dearest(design):
    print("A user's function may print.")
    return -design.total_cost


def faulty(design):
    return 1 / 0


def keeping_apart(instance):
    toolbox = make_toolbox(instance, [penalised], operators="memetic")
    return Recipe(toolbox, algorithms.eaGenerateUpdate, 1, strategy=MemeticStrategy(toolbox, []))


def evaluating_by(function, population=30):
    """An algorithm whose `evaluate` is `function(design)`, behind a function of genes."""

    def own_fitness(instance):
        toolbox = make_toolbox(instance)
        toolbox.register("evaluate", lambda genes: (function(toolbox.decode(genes)),))
        arguments = {"mu": population, "lambda_": population, "cxpb": 0.4, "mutpb": 0.6}
        return Recipe(toolbox, algorithms.eaMuPlusLambda, population, arguments)

    return own_fitness


def giving_up(design):
    if design.total_cost < 13_500:
        raise SystemExit("no price list")
    return design.total_cost
