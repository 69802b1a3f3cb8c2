"""Simulates reads of given genomes, and aligns them."""
import subprocess
import tempfile
from pathlib import Path
from shlex import quote

import numpy as np
import pysam

# The bases and qualities of a read, or of both mates of a pair.
Molecule = tuple[tuple[str, str], ...]

# accuracy, substitution:insertion:deletion, minimap2 preset
LONG_READS = {"hifi": (0.99, "20:40:40", "map-hifi"), "ont": (0.94, "35:25:40", "map-ont")}


def run(command: str) -> None:
    done = subprocess.run(["bash", "-o", "pipefail", "-c", command], capture_output=True, text=True)
    if done.returncode:
        raise SystemExit(f"{command}\n{done.stderr[-2000:]}")


def write_fasta(path: Path, records: dict[str, str]) -> None:
    with open(path, "w") as out:
        for name, bases in records.items():
            out.write(f">{name}\n")
            out.writelines(bases[i:i + 80] + "\n" for i in range(0, len(bases), 80))


def simulate(genome: str, depth: float, kind: str, seed: int, tmp: str) -> list[Molecule]:
    write_fasta(Path(tmp, "g.fa"), {"g": genome})
    if kind == "illumina":
        run(f"art_illumina -ss MSv3 -p -l 250 -m 550 -s 80 -na -f {depth} -rs {seed} -i {tmp}/g.fa -o {tmp}/r")
        files = ["r1.fq", "r2.fq"]
    else:
        accuracy, ratio, _ = LONG_READS[kind]
        mean = min(14_000, int(0.8 * len(genome)))
        spread = mean // (5 if kind == "hifi" else 2)
        run(
            f"pbsim --prefix {tmp}/r --data-type CLR --model_qc /usr/share/pbsim/models/model_qc_clr"
            f" --depth {depth} --length-mean {mean} --length-sd {spread} --length-max 80000"
            f" --accuracy-mean {accuracy} --accuracy-sd {(1 - accuracy) / 4:.4f}"
            f" --difference-ratio {ratio} --seed {seed} {tmp}/g.fa"
        )
        files = ["r_0001.fastq"]
    return list(zip(*([(r.sequence, r.quality) for r in pysam.FastxFile(f"{tmp}/{f}")] for f in files)))


def align(fastq: str, kind: str, out: Path, tmp: str) -> None:
    ref, bam = quote(str(out / "ref.fa")), quote(str(out / "reads.bam"))
    group = r"-R '@RG\tID:run\tSM:sample'"
    if kind == "illumina":
        run(f"bwa index -p {tmp}/ref {ref}")
        aligner = f"bwa mem -t 2 -K 10000000 -p {group} {tmp}/ref"
    else:
        aligner = f"minimap2 -t 2 -ax {LONG_READS[kind][2]} {group} {ref}"
    run(f"{aligner} {fastq} | samtools sort -o {bam} && samtools index {bam} && samtools faidx {ref}")


def sequence(genomes: list[str], depths: list[float], kind: str, out: Path, rng: np.random.Generator) -> None:
    """Write out/reads.bam. Read names say nothing of where a read came from."""
    with tempfile.TemporaryDirectory() as tmp:
        molecules = []
        for genome, depth in zip(genomes, depths):
            molecules += simulate(genome, depth, kind, int(rng.integers(1, 2**31)), tmp)
        with open(f"{tmp}/all.fq", "w") as fastq:
            for name, index in enumerate(rng.permutation(len(molecules))):
                fastq.writelines(f"@r{name}\n{bases}\n+\n{quality}\n" for bases, quality in molecules[index])
        align(f"{tmp}/all.fq", kind, out, tmp)
