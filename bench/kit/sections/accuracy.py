"""How right each tool is. Over several runs, errors are sums, and the rest means."""
from statistics import mean

from kit.cases import REAL_LONG_READS, REAL_SHORT_READS, Case
from kit.catalog import DIPLOID, POLYPLOID, VIRAL
from kit.runner import Run, Runner
from kit.table import Table
from kit.tools import WITHOUT_CALLS, Tool, haplotint

PHASING_COLUMNS = ["Phased", "Switches", "Wrong sites", "correct_kb"]


def total(runs: list[Run], name: str) -> int:
    return round(sum(run.score[name] for run in runs))


def average(runs: list[Run], name: str) -> float:
    return mean(run.score[name] for run in runs)


def phasing_cells(runs: list[Run]) -> list[str]:
    phased = sum(run.score["phased"] * run.score["sites"] for run in runs) / total(runs, "sites")
    errors = [f"{total(runs, name):,}" for name in ("switches", "wrong_sites")]
    return [f"{phased:.1%}", *errors, f"{average(runs, 'correct_kb'):,.0f}"]


def phasing_table(runner: Runner, title: str, groups: dict[str, list[Case]], *variants: Tool) -> None:
    table = Table(title, "Case", "Tool", *PHASING_COLUMNS)
    for name, cases in groups.items():
        for row, tool in enumerate(runner.tools(cases[0], *variants)):
            table.measured(["" if row else name, tool.name], lambda: phasing_cells(runner.runs(tool, cases)))


def real_groups(runner: Runner) -> dict[str, list[Case]]:
    return {
        "NA12878, long reads": [runner.cases.na12878(name) for name in REAL_LONG_READS],
        "NA12878, Illumina": [runner.cases.na12878(name) for name in REAL_SHORT_READS],
    }


def diploid(runner: Runner) -> None:
    groups = real_groups(runner) | {name: runner.seeded(name) for name in DIPLOID}
    phasing_table(runner, "Diploid accuracy", groups, WITHOUT_CALLS)


def polyploid(runner: Runner) -> None:
    groups = {name: runner.seeded(name) for name in POLYPLOID}
    groups["all"] = [case for cases in groups.values() for case in cases]
    phasing_table(runner, "Polyploid accuracy", groups, haplotint("--min-link", "0"))


def strain_cells(runs: list[Run]) -> list[str]:
    """Counts stand by seed, since a sum would hide one bad seed."""
    counts = [", ".join(str(run.score[name]) for run in runs) for name in ("recovered", "exact", "extra")]
    return [
        f"{counts[0]} of {runs[0].score['strains']}", *counts[1:], f"{average(runs, 'covered'):.1%}",
        f"{average(runs, 'edits_kb'):.2f}", f"{average(runs, 'freq_error'):.3f}",
    ]


def strains(runner: Runner) -> None:
    table = Table("Strain accuracy", "Case", "Tool", "Recovered", "Exact", "Extra", "Covered", "edits_kb", "freq_error")
    for name in VIRAL:
        cases = runner.seeded(name)
        for row, tool in enumerate(runner.tools(cases[0])):
            # The peers take minutes for each, and get the first seed only.
            table.measured(
                ["" if row else name, tool.name], lambda: strain_cells(runner.runs(tool, cases[:1] if row else cases))
            )
