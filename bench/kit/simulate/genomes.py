"""Draws the haplotypes or strains of a case. The order of the random draws fixes what a seed means."""
from pathlib import Path

import numpy as np
import pysam

from kit.catalog import Phasing, Strains
from kit.simulate.reads import sequence, write_fasta

BASES = "ACGT"

# Position, alleles, and the allele of each haplotype.
Variant = tuple[int, list[str], list[int]]


def read_fasta(sources: Path, name: str) -> list[str]:
    return [r.sequence.upper().replace("-", "") for r in pysam.FastxFile(str(sources / f"{name}.fa"))]


def other_base(base: str, rng: np.random.Generator) -> str:
    return rng.choice([b for b in BASES if b != base])


def backbone(length: int, sources: Path, rng: np.random.Generator) -> str:
    """Real plant sequence, continued at random with its homopolymer lengths."""
    real = read_fasta(sources, "plant-500kb")[0]
    if length <= len(real):
        return real[:length]
    codes = np.frombuffer(real.encode(), np.uint8)
    runs = rng.choice(np.diff(np.flatnonzero(codes[1:] != codes[:-1])), length)
    letters = np.frombuffer(BASES.encode(), np.uint8)[np.cumsum(rng.integers(1, 4, length)) % 4]
    return (real + np.repeat(letters, runs).tobytes().decode())[:length]


def draw_variants(case: Phasing, ref: str, rng: np.random.Generator) -> list[Variant]:
    """10% indels, 2% with two ALTs.

    Density changes from stretch to stretch, and in a quarter of a polyploid's
    stretches two haplotypes are identical, as in real cultivars.
    """
    variants, pos = [], 200
    while pos < len(ref) - 200:
        end = min(pos + int(rng.exponential(25_000)) + 500, len(ref) - 200)
        spacing = case.spacing / max(rng.gamma(3, 1 / 3), 0.05)
        founder = np.arange(case.ploidy)
        if case.ploidy > 2 and rng.random() < 0.25:
            founder[-1] = 0
        founder, founders = rng.permutation(founder), founder.max() + 1
        weights = 1 / np.arange(1, founders)
        while (pos := pos + 1 + int(rng.exponential(spacing))) < end:
            carried = np.zeros(founders, int)
            carried[: rng.choice(np.arange(1, founders), p=weights / weights.sum())] = 1
            kind, size, base = rng.random(), min(int(rng.geometric(0.4)), 20), ref[pos]
            if kind < 0.05:
                alleles = [ref[pos:pos + size + 1], base]
            elif kind < 0.10:
                alleles = [base, base + "".join(rng.choice(list(BASES), size))]
            elif kind < 0.12:
                alleles = [base, *rng.permutation([b for b in BASES if b != base])[:2]]
                carried[-1] = 2
            else:
                alleles = [base, other_base(base, rng)]
            variants.append((pos, alleles, rng.permutation(carried)[founder].tolist()))
            pos += len(alleles[0]) - 1
        pos = end + 25
    return variants


def apply_variants(ref: str, variants: list[Variant], haplotype: int) -> str:
    parts, done = [], 0
    for pos, alleles, genotype in variants:
        parts += [ref[done:pos], alleles[genotype[haplotype]]]
        done = pos + len(alleles[0])
    return "".join(parts) + ref[done:]


def write_vcf(path: Path, length: int, rows: list[tuple[int, list[str], str]]) -> None:
    with open(path, "w") as out:
        out.write(f"##fileformat=VCFv4.2\n##contig=<ID=chr1,length={length}>\n")
        out.write('##FORMAT=<ID=GT,Number=1,Type=String,Description="Genotype">\n')
        out.write("#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tFORMAT\tsample\n")
        for pos, alleles, genotype in rows:
            out.write(f"chr1\t{pos + 1}\t.\t{alleles[0]}\t{','.join(alleles[1:])}\t60\tPASS\t.\tGT\t{genotype}\n")


def called(genotype: list[int], wrong_dosage: float, rng: np.random.Generator) -> str:
    call = sorted(genotype)
    if max(call) == 1 and rng.random() < wrong_dosage:
        copies = rng.choice([d for d in (sum(call) - 1, sum(call) + 1) if 0 < d < len(call)])
        call = [0] * (len(call) - copies) + [1] * copies
    return "/".join(map(str, call))


def make_phasing(case: Phasing, scale: float, sources: Path, out: Path, rng: np.random.Generator) -> None:
    ref = backbone(int(case.length * scale), sources, rng)
    variants = draw_variants(case, ref, rng)
    write_fasta(out / "ref.fa", {"chr1": ref})
    write_vcf(out / "truth.vcf", len(ref), [(p, a, "|".join(map(str, g))) for p, a, g in variants])
    write_vcf(out / "calls.vcf", len(ref), [(p, a, called(g, case.wrong_dosage, rng)) for p, a, g in variants])
    pysam.tabix_index(str(out / "calls.vcf"), preset="vcf", force=True)
    haplotypes = [apply_variants(ref, variants, h) for h in range(case.ploidy)]
    sequence(haplotypes, [case.depth] * case.ploidy, case.reads, out, rng)


def make_strains(case: Strains, scale: float, sources: Path, out: Path, rng: np.random.Generator) -> None:
    """Where shares outnumber real genomes, the rest are copies with 1% of bases changed."""
    real = [genome.replace("N", "A") for genome in read_fasta(sources, case.genomes)]
    genomes = [real[i] for i in rng.permutation(len(real))][: len(case.shares)]
    while len(genomes) < len(case.shares):
        copy = list(real[len(genomes) % len(real)])
        for pos in rng.choice(len(copy), len(copy) // 100, replace=False):
            copy[pos] = other_base(copy[pos], rng)
        genomes.append("".join(copy))
    shares = np.array(case.shares) / sum(case.shares)
    write_fasta(out / "ref.fa", {case.virus: read_fasta(sources, f"{case.virus}.ref")[0]})
    write_fasta(out / "truth.fa", {f"s{i} freq:{s:.5f}": g for i, (s, g) in enumerate(zip(shares, genomes))})
    sequence(genomes, list(shares * case.depth * scale), case.reads, out, rng)
