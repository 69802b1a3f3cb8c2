"""Reads the workflow's settings and sample sheet, and divides the genome among jobs."""
import csv
import re
import subprocess
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

SAMPLE_NAME = r"[A-Za-z0-9][A-Za-z0-9_.-]*"
PLATFORMS = ("illumina", "hifi", "clr", "ont")
COLUMNS = ("sample", "platform", "reads", "mates", "calls", "ploidy")
GZIP_RATIO = 3.5


class BadInput(Exception):
    pass


@dataclass
class Settings:
    samples: Path
    reference: Path
    job: str
    options: str
    batch_bases: int

    @staticmethod
    def of(config: dict[str, Any]) -> "Settings":
        for name in ("samples", "reference"):
            if not Path(str(config.get(name, ""))).is_file():
                raise BadInput(f"{name} must name a file. Give it as --config {name}=FILE.")
        job = config.get("job", "phase")
        if job not in ("phase", "strains"):
            raise BadInput(f"job must be phase or strains, not '{job}'.")
        return Settings(
            Path(config["samples"]), Path(config["reference"]), job, config.get("options", ""),
            int(config.get("batch_bases", 20_000_000)),
        )

    @property
    def reference_megabytes(self) -> float:
        return self.reference.stat().st_size / 1e6 * (GZIP_RATIO if self.reference.suffix == ".gz" else 1)


@dataclass
class Run:
    platform: str
    files: list[str]


@dataclass
class Sample:
    name: str
    calls: list[str] = field(default_factory=list)  # none or one
    ploidy: str = ""
    runs: list[Run] = field(default_factory=list)

    def sample_option(self) -> list[str]:
        """Calls of one sample are taken whatever they call it. Among several, it must have its name."""
        if not self.calls:
            return []
        names = subprocess.run(["bcftools", "query", "--list-samples", *self.calls], capture_output=True).stdout
        return ["--sample", self.name] if len(names.splitlines()) > 1 else []

    def phase_options(self) -> list[str]:
        calls = ["--vcf", *self.calls] if self.calls else []
        return calls + (["--ploidy", self.ploidy] if self.ploidy else []) + self.sample_option()


def read_sheet(path: Path) -> dict[str, Sample]:
    lines = path.read_text(encoding="utf-8-sig").splitlines()
    rows = csv.DictReader(lines, delimiter="\t" if lines and "\t" in lines[0] else ",")
    if unknown := [name for name in rows.fieldnames or [] if name.strip().lower() not in COLUMNS]:
        raise BadInput(f"{path}: '{unknown[0]}' is none of the columns {', '.join(COLUMNS)}.")
    samples: dict[str, Sample] = {}
    for row in rows:
        try:
            if None in row:
                raise BadInput("there are more fields than columns.")
            cells = {name.strip().lower(): text.strip() for name, text in row.items() if text and text.strip()}
            if cells:
                add_run(samples, cells, path.parent)
        except BadInput as problem:
            raise BadInput(f"{path}, line {rows.line_num}: {problem}") from None
    if not samples:
        raise BadInput(f"{path} lists no sample.")
    return samples


def add_run(samples: dict[str, Sample], cells: dict[str, str], folder: Path) -> None:
    def files(*columns: str) -> list[str]:
        paths = [folder / cells[column] for column in columns if column in cells]
        if missing := [path for path in paths if not path.is_file()]:
            raise BadInput(f"there is no file {missing[0]}.")
        return [str(path) for path in paths]

    name, platform = cells.get("sample", ""), cells.get("platform", "").lower()
    if not re.fullmatch(SAMPLE_NAME, name):
        raise BadInput(f"'{name}' cannot name a sample's folder. Use letters, digits, '_', '.' and '-'.")
    if platform not in PLATFORMS:
        raise BadInput(f"the platform must be one of {', '.join(PLATFORMS)}, not '{platform}'.")
    if "reads" not in cells:
        raise BadInput("the reads are missing.")
    if "mates" in cells and platform != "illumina":
        raise BadInput(f"{platform} reads have no mates. Give a second file a row of its own.")

    calls, ploidy = files("calls"), cells.get("ploidy", "")
    sample = samples.setdefault(name, Sample(name, calls, ploidy))
    if calls not in ([], sample.calls) or ploidy not in ("", sample.ploidy):
        raise BadInput(f"calls and ploidy differ from those in the first row of {name}.")
    sample.runs.append(Run(platform, files("reads", "mates")))


def batches(fasta_index: Path, bases: int) -> Iterator[str]:
    """BED texts of whole contigs in order. A batch holds at most `bases`, or one longer contig."""
    lines: list[str] = []
    size = 0
    for name, length, *_ in (line.split("\t") for line in fasta_index.read_text().splitlines()):
        if lines and size + int(length) > bases:
            yield "".join(lines)
            lines, size = [], 0
        lines.append(f"{name}\t0\t{length}\n")
        size += int(length)
    yield "".join(lines)
