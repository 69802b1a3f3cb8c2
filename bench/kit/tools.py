"""How Haplotint and each peer are called. Converting a peer's input or output is not counted against it."""
import re
import subprocess
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from kit.cases import Case
from kit.catalog import ROOT
from kit.measure import Command

HAPLOTINT = ROOT / "artifacts/native/haplotint"

# The lowest frequency that CliqueSNV looks for: low enough for the case's strains, and high enough that it ends.
CLIQUESNV_FREQUENCY = {"hiv5-illumina": "0.05", "flu10-hifi": "0.0005"}


@dataclass(frozen=True)
class Tool:
    name: str
    # Prepares a folder, and gives the commands to measure there.
    commands: Callable[[Case, Path], list[Command]]
    # Gives the phased VCF or the FASTA file of strains.
    result: Callable[[Case, Path], Path] = lambda case, out: out / "phased.vcf"
    suits: Callable[[Case], bool] = lambda case: True
    programs: tuple[str, ...] = ()


def haplotint(*options: str) -> Tool:
    def commands(case: Case, out: Path) -> list[Command]:
        reads: Command = [*case.bams, "--reference", case.reference, *options]
        if case.ploidy:
            return [[HAPLOTINT, "phase", *reads, "--vcf", case.calls, "-o", "phased.vcf"]]
        return [[HAPLOTINT, "strains", *reads, "-o", "strains"]]

    name = f"Haplotint `{' '.join(options)}`" if options else "Haplotint"
    return Tool(name, commands, lambda case, out: out / ("phased.vcf" if case.ploidy else "strains/strains.fasta"))


def lacks_mapping_quality(case: Case) -> bool:
    return case.real and case.reads == "ont"


def plain_calls(case: Case, out: Path, *filters: str) -> Path:
    subprocess.run(["bcftools", "view", *filters, "-o", out / "calls.vcf", case.calls], check=True)
    return out / "calls.vcf"


def whatshap(case: Case, out: Path) -> list[Command]:
    options = ["phase"] if case.ploidy == 2 else ["polyphase", "--ploidy", str(case.ploidy)]
    options += ["--distrust-genotypes"] * case.wrong_dosage + ["--ignore-read-groups"] * case.real
    options += ["--mapq", "0"] * lacks_mapping_quality(case)
    return [["whatshap", *options, "--reference", case.reference, "-o", "phased.vcf", case.calls, case.bam]]


def longphase(case: Case, out: Path) -> list[Command]:
    options = ["--ont" if case.reads == "ont" else "--pb", "--indels", "-t", "2"]
    options += ["-q", "0"] * lacks_mapping_quality(case)
    return [["longphase", "phase", *options, "-s", case.calls, "-b", case.bam, "-r", case.reference, "-o", "phased"]]


def hapcut2(case: Case, out: Path) -> list[Command]:
    calls = plain_calls(case, out)
    options = {"illumina": ["--maxIS", "10000"], "ont": ["--ont", "1"]}.get(case.reads, ["--pacbio", "1"])
    options += ["--indels", "1"] + ["--mmq", "0"] * lacks_mapping_quality(case)
    return [
        ["extractHAIRS", *options, "--ref", case.reference, "--bam", case.bam, "--VCF", calls, "--out", "fragments"],
        ["HAPCUT2", "--fragments", "fragments", "--VCF", calls, "--output", "blocks"],
    ]


def hpopg(case: Case, out: Path) -> list[Command]:
    calls = plain_calls(case, out, "--max-alleles", "2")  # It refuses sites with several ALTs.
    return [["hpopg", "-p", str(case.ploidy), "-v", calls, "-b", case.bam, "-o", "blocks"]]


def hpopg_result(case: Case, out: Path) -> Path:
    lines = (out / "calls.vcf").read_text().splitlines()
    *header, columns = [line for line in lines if line.startswith("#")]
    records = [line.split("\t") for line in lines if not line.startswith("#")]
    for number, block in enumerate((out / "blocks").read_text().split("#BLOCK")[1:], start=1):
        for site, *alleles in (row.split() for row in block.splitlines() if row[:1].isdigit()):
            if "-" not in alleles:
                records[int(site) - 1][8:] = ["GT:PS", f"{'|'.join(alleles)}:{number}"]
    header.append('##FORMAT=<ID=PS,Number=1,Type=Integer,Description="Phase set">')
    (out / "phased.vcf").write_text("\n".join([*header, columns, *map("\t".join, records), ""]))
    return out / "phased.vcf"


def cliquesnv(case: Case, out: Path) -> list[Command]:
    method = "snv-illumina" if case.reads == "illumina" else "snv-pacbio"
    frequency = CLIQUESNV_FREQUENCY.get(case.name, "0.01")
    return [["cliquesnv", "-m", method, "-threads", "2", "-tf", frequency, "-in", case.bam, "-outDir", "strains"]]


def cliquesnv_result(case: Case, out: Path) -> Path:
    (out / "strains.fasta").write_text(re.sub("_fr_", " freq:", (out / "strains/reads.fasta").read_text()))
    return out / "strains.fasta"


WITHOUT_CALLS = Tool("Haplotint without `--vcf`", lambda case, out: [
    [HAPLOTINT, "phase", case.bam, "--reference", case.reference, "--ploidy", str(case.ploidy), "-o", "phased.vcf"]
])

# What it costs only to read the alignments.
FLOOR = Tool("floor", lambda case, out: [["samtools", "view", "-c", bam] for bam in case.bams])

PEERS = [
    Tool("WhatsHap", whatshap, suits=lambda case: case.ploidy > 0, programs=("whatshap",)),
    Tool("LongPhase", longphase, suits=lambda case: case.ploidy == 2 and case.reads != "illumina",
         programs=("longphase",)),
    Tool("HapCUT2", hapcut2, lambda case, out: out / "blocks.phased.VCF", lambda case: case.ploidy == 2,
         ("extractHAIRS", "HAPCUT2")),
    Tool("H-PoPG", hpopg, hpopg_result, lambda case: case.ploidy > 2, ("hpopg",)),
    Tool("CliqueSNV", cliquesnv, cliquesnv_result, lambda case: case.ploidy == 0, ("cliquesnv",)),
]
