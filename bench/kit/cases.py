"""Lays out each input in a folder of its own, once."""
import gzip
import re
import shutil
import subprocess
import sys
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from kit.catalog import CASES, ROOT, Phasing

REAL_LONG_READS = ["ont.0", "ont.1", "ont.2", "clr.0", "clr.1"]
REAL_SHORT_READS = ["illumina.0"]


@dataclass(frozen=True)
class Case:
    name: str
    folder: Path
    reads: str  # hifi, ont, clr or illumina
    ploidy: int = 0  # 0 for strains
    wrong_dosage: bool = False
    real: bool = False

    @property
    def bams(self) -> list[Path]:
        return sorted(self.folder.glob("*.bam"))

    @property
    def bam(self) -> Path:
        return self.folder / "reads.bam"

    @property
    def reference(self) -> Path:
        return self.folder / "ref.fa"

    @property
    def calls(self) -> Path:
        return self.folder / "calls.vcf.gz"

    @property
    def truth(self) -> Path:
        return self.folder / ("truth.vcf" if self.ploidy else "truth.fa")


def call(*command: str | Path) -> None:
    subprocess.run(command, check=True)


def write_calls(path: Path, lines: list[str]) -> None:
    path.with_suffix("").write_text("".join(lines))
    call("bgzip", "--force", path.with_suffix(""))
    call("tabix", "--force", path)


def unphased(line: str) -> str:
    if line.startswith("#"):
        return line
    *fields, genotype = line.split("\t")
    return "\t".join([*fields, "/".join(sorted(re.split("[|/]", genotype.strip())))]) + "\n"


class Cases:
    """A folder of cases. One that holds a file named `done` is used as it is."""

    def __init__(self, folder: Path, data: Path) -> None:
        self.folder, self.data = folder.resolve(), data.resolve()

    def simulated(self, name: str, seed: int = 1, **changes: float) -> Case:
        """Changes are options of make-case: scale, ploidy and depth."""
        kind = CASES[name]
        changes = {key: value for key, value in sorted(changes.items()) if value != getattr(kind, key, 1)}
        options = [f"--{key}={value}" for key, value in changes.items()]
        folder = self._made(
            name + "".join(f"-{key}{value}" for key, value in changes.items()) + f".{seed}",
            lambda out: call(
                ROOT / "bench/make-case", name, out, f"--genomes={self.data / 'genomes'}", f"--seed={seed}", *options
            ),
        )
        if isinstance(kind, Phasing):
            return Case(name, folder, kind.reads, int(changes.get("ploidy", kind.ploidy)), kind.wrong_dosage > 0)
        return Case(name, folder, kind.reads)

    def na12878(self, name: str) -> Case:
        """Real reads. The calls are the truth without its phasing."""
        source, (reads, window) = self.data / "na12878", name.split(".")

        def make(out: Path) -> None:
            for suffix in (".bam", ".bam.bai"):
                shutil.copyfile(source / f"{name}{suffix}", out / f"reads{suffix}")
            (out / "ref.fa").write_bytes(gzip.decompress((source / "ref.rebuilt.fa.gz").read_bytes()))
            call("samtools", "faidx", out / "ref.fa")
            truth = (source / f"truth.{window}.vcf").read_text()
            (out / "truth.vcf").write_text(truth)
            write_calls(out / "calls.vcf.gz", [unphased(line) for line in truth.splitlines(keepends=True)])

        return Case(name, self._made(f"na12878-{name}", make), reads, ploidy=2, real=True)

    def cohort(self, case: Case, size: int) -> Case:
        """The same reads and calls under several sample names. The first is the truth's."""
        names = ["sample", *(f"sample{number}" for number in range(2, size + 1))]

        def widened(line: str) -> str:
            if line.startswith("##"):
                return line
            *fields, genotype = line.rstrip("\n").split("\t")
            return "\t".join(fields + (names if line.startswith("#") else [genotype] * size)) + "\n"

        def make(out: Path) -> None:
            for name in names:
                bam = out / f"{name}.bam"
                call("samtools", "addreplacerg", "-r", f"ID:{name}", "-r", f"SM:{name}", "-o", bam, case.bam)
                call("samtools", "index", bam)
            for file in ("ref.fa", "ref.fa.fai", "truth.vcf"):
                shutil.copyfile(case.folder / file, out / file)
            with gzip.open(case.calls, "rt") as lines:
                write_calls(out / "calls.vcf.gz", [widened(line) for line in lines])

        name = f"{case.folder.stem}-samples{size}{case.folder.suffix}"
        return Case(case.name, self._made(name, make), case.reads, case.ploidy, case.wrong_dosage)

    def _made(self, name: str, make: Callable[[Path], None]) -> Path:
        folder = self.folder / name
        if not (folder / "done").exists():
            print(f"making {name}", file=sys.stderr)
            folder.mkdir(parents=True, exist_ok=True)
            make(folder)
            (folder / "done").touch()
        return folder
