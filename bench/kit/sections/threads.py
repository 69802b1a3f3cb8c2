"""What a second thread gains, on runs of about a second or more. Each has one contig or one block."""
from pathlib import Path
from statistics import median

from kit.cases import Case
from kit.catalog import ROOT
from kit.measure import Command, run_once
from kit.runner import Runner
from kit.sections.speed import LARGER, first
from kit.table import Table, figure
from kit.tools import HAPLOTINT

# Runs on one thread and on two take turns, so that a slow spell of the machine falls on both.
TURNS = 5


def on(command: str, case: Case, *options: str | Path) -> Command:
    return [command, case.bam, "--reference", case.reference, *options]


def commands(runner: Runner, folder: Path) -> dict[str, Command]:
    human, plant = (first(runner, name, scale=LARGER) for name in ("2n-hifi", "4n-hifi"))
    potato = runner.cases.data / "sim-potato-5x/K4_Cov5_Sample1_SNV_matrix.txt"
    for name, shape in {"chr22": "", "k32": "-k 32 --fragments 3000 --sites 937 --length 60 --error 0.02"}.items():
        run_once([ROOT / "bench/make-fragments", name, *shape.split()], folder, runner.limit)
    return {
        "`phase`, 2n-hifi × 10": on("phase", human, "--vcf", human.calls, "-o", "human.vcf"),
        "`phase`, 4n-hifi × 10": on("phase", plant, "--vcf", plant.calls, "-o", "plant.vcf"),
        "the same without `--vcf`": on("phase", plant, "--ploidy", "4", "-o", "found.vcf"),
        "`tag`, 4n-hifi × 10": on("tag", plant, "--vcf", "plant.vcf", "-o", "tagged.bam"),
        "`extract`, 4n-hifi × 10": on("extract", plant, "--vcf", plant.calls, "-o", "fragments"),
        "`strains`, hiv5-ont": on("strains", first(runner, "hiv5-ont"), "-o", "strains"),
        "`strains`, zika15-illumina": on("strains", first(runner, "zika15-illumina"), "-o", "strains"),
        "`strains`, hiv5-illumina × 10": on("strains", first(runner, "hiv5-illumina", scale=LARGER), "-o", "strains"),
        "`solve`, the size of chromosome 22": ["solve", "chr22", "-k", "2", "-o", "solved"],
        "`solve`, k = 32": ["solve", "k32", "-k", "32", "-o", "solved"],
        "`solve --search neural`, Sim-Potato": ["solve", potato, "-k", "4", "--search", "neural", "-o", "solved"],
        "`train --steps 100`": ["train", "--steps", "100", "-o", "weights"],
    }


def cells(command: Command, folder: Path, limit: int) -> list[str]:
    turns = [[run_once([HAPLOTINT, *command, "--threads", count], folder, limit).wall for count in ("1", "2")]
             for _ in range(TURNS)]
    one, two = (median(turn[i] for turn in turns) for i in (0, 1))
    return [figure(one), figure(two), f"{one / two:.2f}"]


def threads(runner: Runner) -> None:
    folder = runner.results / "threads"
    folder.mkdir(parents=True, exist_ok=True)
    runs = commands(runner, folder)
    table = Table("Threads", "Run", "Wall time on 1, s", "On 2, s", "Speed-up")
    for name, command in runs.items():
        table.measured([name], lambda: cells(command, folder, runner.limit))
