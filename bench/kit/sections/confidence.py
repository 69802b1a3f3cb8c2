"""Whether Haplotint knows when it does not know."""
import math

from kit.cases import Case
from kit.catalog import DIPLOID, POLYPLOID
from kit.runner import Run, Runner, Site
from kit.sections.accuracy import PHASING_COLUMNS, phasing_cells, real_groups, total
from kit.table import Table, figure
from kit.tools import haplotint

SWEPT = ["4n-hifi", "4n-ont"]
PLOIDIES = [3, 4, 6, 8]
DEPTHS = [3, 6, 12, 30, 100]
THIN_DEPTHS = DEPTHS[:2]
# The sweep has many cases, so each is 200 kb.
SWEEP_SCALE = 0.4

SURE = 20
PQ_BINS = {"under 10": (0, 10), "10–19": (10, 20), "20–29": (20, 30), "30–39": (30, 40), "40 or more": (40, math.inf)}


def sites_within(runs: list[Run], low: float, high: float) -> list[Site]:
    return [site for run in runs for site in run.sites if site.pq is not None and low <= site.pq < high]


def sweep_cells(runs: list[Run]) -> list[str]:
    sure = sites_within(runs, SURE, math.inf)
    errors = sum(site.wrong or site.switches > 0 for site in sure)
    return [*phasing_cells(runs), f"{len(sure) / total(runs, 'sites'):.1%}", str(errors)]


def sweep(runner: Runner) -> None:
    columns = [*PHASING_COLUMNS, f"Sites at PQ ≥ {SURE}", "Errors among them"]
    for key, label, values in (("ploidy", "Ploidy", PLOIDIES), ("depth", "Depth per haplotype", DEPTHS)):
        table = Table(f"Accuracy by {label.lower()}", "Case", label, *columns)
        for name in SWEPT:
            for row, value in enumerate(values):
                cases = runner.seeded(name, scale=SWEEP_SCALE, **{key: value})
                table.measured(["" if row else name, value], lambda: sweep_cells(runner.runs(haplotint(), cases)))


def calibration_cells(runs: list[Run], low: float, high: float) -> list[str]:
    sites = sites_within(runs, low, high)
    claimed = sum(10 ** (-(site.pq or 0) / 10) for site in sites)
    return [
        f"{len(sites):,}", f"{len(sites) / total(runs, 'sites'):.1%}", figure(claimed),
        str(sum(site.wrong for site in sites)), str(sum(site.switches > 0 for site in sites)),
    ]


def calibration(runner: Runner) -> None:
    thin = [runner.seeded(name, scale=SWEEP_SCALE, depth=depth) for name in SWEPT for depth in THIN_DEPTHS]
    groups: dict[str, list[Case]] = {
        "simulated": [case for name in DIPLOID + POLYPLOID for case in runner.seeded(name)],
        f"simulated, {THIN_DEPTHS[0]}× and {THIN_DEPTHS[-1]}×": [case for cases in thin for case in cases],
        **real_groups(runner),
    }
    table = Table(
        "Claimed and observed errors", "Reads", "PQ", "Sites", "Share", "Claimed errors", "Wrong sites",
        "Sites after a switch",
    )
    for name, cases in groups.items():
        for row, (label, bounds) in enumerate(PQ_BINS.items()):
            table.measured(
                ["" if row else name, label], lambda: calibration_cells(runner.runs(haplotint(), cases), *bounds)
            )
