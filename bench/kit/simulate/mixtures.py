"""Small mixtures of strains, each made to test one limit."""
import tempfile
from collections.abc import Callable, Iterable
from pathlib import Path

import numpy as np
import pysam

from kit.simulate.genomes import other_base
from kit.simulate.reads import align, run, write_fasta

LENGTH = 3000  # several times a pair's reach, and quick to simulate
Maker = Callable[[Path, np.random.Generator], None]


def mutate(genome: str, positions: Iterable[int], rng: np.random.Generator) -> str:
    bases = list(genome)
    for position in positions:
        bases[position] = other_base(bases[position], rng)
    return "".join(bases)


def diverge(genome: str, share: float, rng: np.random.Generator) -> str:
    return mutate(genome, rng.choice(len(genome), round(share * len(genome)), replace=False), rng)


def write_truth(out: Path, reference: str, genomes: list[str], shares: list[float]) -> None:
    write_fasta(out / "ref.fa", {"virus": reference})
    names = [f"s{i} freq:{share / sum(shares):.6f}" for i, share in enumerate(shares)]
    write_fasta(out / "truth.fa", dict(zip(names, genomes)))


def star(count: int, share: float) -> Callable[[str, np.random.Generator], list[str]]:
    return lambda ancestor, rng: [ancestor] + [diverge(ancestor, share, rng) for _ in range(count - 1)]


def tree(count: int) -> Callable[[str, np.random.Generator], list[str]]:
    """Each strain descends from an earlier one, by 0.7% of substitutions and a codon lost or gained."""
    def genomes(ancestor: str, rng: np.random.Generator) -> list[str]:
        strains = [ancestor]
        while len(strains) < count:
            child, at = diverge(strains[rng.integers(len(strains))], 0.007, rng), int(rng.integers(100, LENGTH - 100))
            strains.append(child[:at] + (child[at + 3:] if rng.random() < 0.5 else "GAC" + child[at:]))
        return strains

    return genomes


def make_amplicons(reference: str, spread: float, bias: float, dropout: bool) -> Maker:
    """Amplicons of 450 bases that overlap by 100. Their primers have the reference's bases."""
    size, step, primer, shares, median_pairs = 450, 350, 24, [60.0, 28.0, 12.0], 300

    def make(out: Path, rng: np.random.Generator) -> None:
        ancestor = diverge(reference, 0.03, rng)
        strains = [diverge(ancestor, 0.015, rng) for _ in shares]
        starts = range(0, len(reference) - size + 1, step)
        write_truth(out, reference, [strain[primer:starts[-1] + size - primer] for strain in strains], shares)
        (out / "primers.bed").write_text("".join(
            f"virus\t{at}\t{at + primer}\tp\t1\t+\nvirus\t{at + size - primer}\t{at + size}\tp\t1\t-\n"
            for at in starts))
        molecules = []
        for at, factor in zip(starts, rng.permutation(spread ** np.linspace(-0.5, 0.5, len(starts)))):
            for strain, share in zip(strains, shares):
                bases = reference[at:at + primer] + strain[at + primer:at + size - primer]
                pairs = median_pairs * factor * share / 100 * bias ** rng.uniform(-1, 1)
                lost = dropout and at == starts[len(starts) // 2]
                molecules += [bases + reference[at + size - primer:at + size]] * (0 if lost else rng.poisson(pairs))
        with tempfile.TemporaryDirectory() as tmp:
            order = rng.permutation(len(molecules))
            write_fasta(Path(tmp, "a.fa"), {f"m{name}": molecules[index] for name, index in enumerate(order)})
            run(f"art_illumina -ss MSv3 -amp -p -l 250 -f 1 -na -rs {rng.integers(2**31)} -i {tmp}/a.fa -o {tmp}/r")
            mates = zip(pysam.FastxFile(f"{tmp}/r1.fq"), pysam.FastxFile(f"{tmp}/r2.fq"))
            Path(tmp, "all.fq").write_text("".join(f"{one}\n{other}\n" for one, other in mates))
            align(f"{tmp}/all.fq", "illumina", out, tmp)

    return make
