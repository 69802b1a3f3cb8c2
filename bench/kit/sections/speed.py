"""What each tool costs, and how Haplotint's cost grows. All on the first seed."""
from kit.cases import Case
from kit.catalog import CASES, Phasing
from kit.runner import Runner
from kit.sections.accuracy import PHASING_COLUMNS, phasing_cells
from kit.sections.confidence import PLOIDIES, SWEEP_SCALE
from kit.table import Table, figure
from kit.tools import FLOOR, Tool, haplotint

COST_COLUMNS = ["CPU, s", "× floor", "MB"]
LARGER = 10
COHORTS = [1, 3, 10]

# A case at ten times its length, and the genome that it stands for, with its length.
PROJECTIONS = {"2n-hifi": ("human", 3_100_000_000), "4n-hifi": ("potato", 840_000_000)}


def first(runner: Runner, name: str, **changes: float) -> Case:
    return runner.cases.simulated(name, runner.seeds[0], **changes)


def cost_cells(runner: Runner, tool: Tool, case: Case) -> list[str]:
    cost = runner.run(tool, case).cost
    return [figure(cost.cpu), figure(cost.cpu / runner.run(FLOOR, case).cost.cpu), f"{cost.megabytes:,.0f}"]


def speed(runner: Runner) -> None:
    table = Table("Speed and memory", "Case", "Floor, s", "Tool", *COST_COLUMNS)
    for name in CASES:
        case = first(runner, name)
        floor = figure(runner.run(FLOOR, case).cost.cpu)
        for row, tool in enumerate(runner.tools(case)):
            table.measured([*(["", ""] if row else [name, floor]), tool.name], lambda: cost_cells(runner, tool, case))


def growth_cells(runner: Runner, case: Case, smallest: Case) -> list[str]:
    cost, base = (run.cost for run in runner.runs(haplotint(), [case, smallest]))
    ratios = [f"{cost.cpu / base.cpu:.1f}", f"{cost.megabytes / base.megabytes:.1f}"]
    return cost_cells(runner, haplotint(), case) + ratios


def growth(runner: Runner) -> None:
    series = {
        "length of 4n-hifi": {f"× {scale}": first(runner, "4n-hifi", scale=scale) for scale in (1, LARGER)},
        "depth of hiv5-illumina": {f"× {scale}": first(runner, "hiv5-illumina", scale=scale) for scale in (1, LARGER)},
        "ploidy of 4n-hifi, 200 kb": {str(k): first(runner, "4n-hifi", scale=SWEEP_SCALE, ploidy=k) for k in PLOIDIES},
        "samples of 4n-hifi": {str(size): runner.cases.cohort(first(runner, "4n-hifi"), size) for size in COHORTS},
    }
    table = Table("Growth", "What grows", "To", *COST_COLUMNS, "CPU × first row", "MB × first row")
    for name, cases in series.items():
        smallest = next(iter(cases.values()))
        for row, (size, case) in enumerate(cases.items()):
            table.measured(["" if row else name, size], lambda: growth_cells(runner, case, smallest))


def chromosome_cells(runner: Runner, case: Case, length: int) -> list[str]:
    run, (genome, genome_length) = runner.run(haplotint(), case), PROJECTIONS[case.name]
    minutes = figure(run.cost.cpu * genome_length / length / 60)
    projection = f"{genome}, {genome_length / 1e9:g} Gb: {minutes}"
    return [*phasing_cells([run]), *cost_cells(runner, haplotint(), case), projection]


def chromosome(runner: Runner) -> None:
    table = Table("Whole chromosomes", "Case", "Mb", *PHASING_COLUMNS, *COST_COLUMNS, "Projected CPU minutes")
    for name, kind in CASES.items():
        if name in PROJECTIONS and isinstance(kind, Phasing):
            case, length = first(runner, name, scale=LARGER), LARGER * kind.length
            table.measured([name, length // 10**6], lambda: chromosome_cells(runner, case, length))
