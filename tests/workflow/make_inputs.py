"""Writes small inputs for the workflow, with their truths, into the current folder."""
import random
from pathlib import Path

CONTIGS = {"chr1": 12_000, "chr2": 8_000, "scaffold1": 3_000, "scaffold2": 3_000, "scaffold3": 3_000}
SPACING = 60
DEPTH = 15
ERROR_RATE = 0.004

rng = random.Random(1)


def changed(base: str) -> str:
    return rng.choice("ACGT".replace(base, ""))


def reverse_complement(bases: str) -> str:
    return bases[::-1].translate(str.maketrans("ACGT", "TGCA"))


def molecules(sequences: list[str], length: int, depth: int) -> list[str]:
    """Pieces from either strand. Those over an end are cut short, so that depth stays even."""
    pieces = []
    for sequence in sequences:
        for _ in range(depth * (len(sequence) + length) // length):
            start = rng.randrange(200 - length, len(sequence) - 200)
            piece = sequence[max(0, start):start + length]
            piece = "".join(changed(base) if rng.random() < ERROR_RATE else base for base in piece)
            pieces.append(piece if rng.random() < 0.5 else reverse_complement(piece))
    return pieces


def write_fastq(path: str, reads: list[str], prefix: str) -> None:
    Path(path).write_text("".join(f"@{prefix}{i}\n{read}\n+\n{'9' * len(read)}\n" for i, read in enumerate(reads)))


def write_pairs(name: str, pieces: list[str]) -> None:
    write_fastq(f"{name}_1.fq", [piece[:200] for piece in pieces], name)
    write_fastq(f"{name}_2.fq", [reverse_complement(piece)[:200] for piece in pieces], name)


def haplotypes(name: str, reference: dict[str, str], ploidy: int) -> list[str]:
    lines = ["##fileformat=VCFv4.2", *(f"##contig=<ID={contig},length={size}>" for contig, size in CONTIGS.items())]
    lines.append('##FORMAT=<ID=GT,Number=1,Type=String,Description="Genotype">')
    lines.append(f"#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tFORMAT\t{name}")
    sequences: list[str] = []
    for contig, bases in reference.items():
        copies = [list(bases) for _ in range(ploidy)]
        for position in range(300, len(bases) - 300, SPACING):
            alt, carriers = changed(bases[position]), rng.sample(range(ploidy), rng.randrange(1, ploidy))
            for copy in carriers:
                copies[copy][position] = alt
            genotype = "|".join(str(int(copy in carriers)) for copy in range(ploidy))
            lines.append(f"{contig}\t{position + 1}\t.\t{bases[position]}\t{alt}\t60\tPASS\t.\tGT\t{genotype}")
        sequences += map("".join, copies)
    Path(f"{name}.truth.vcf").write_text("\n".join([*lines, ""]))
    return sequences


def main() -> None:
    reference = {contig: "".join(rng.choices("ACGT", k=size)) for contig, size in CONTIGS.items()}
    Path("genome.fa").write_text("".join(f">{contig}\n{bases}\n" for contig, bases in reference.items()))
    write_pairs("diploid", molecules(haplotypes("diploid", reference, 2), 500, DEPTH))
    triploid = haplotypes("triploid", reference, 3)
    for run in "abc":
        write_fastq(f"triploid_{run}.fq", molecules(triploid, 2500, DEPTH // 3), run)

    major = reference["scaffold1"]
    minor = "".join(changed(base) if i % SPACING == SPACING // 2 else base for i, base in enumerate(major))
    Path("virus.fa").write_text(f">virus\n{major}\n")
    Path("patient.truth.fa").write_text(f">major freq:0.75\n{major}\n>minor freq:0.25\n{minor}\n")
    write_pairs("patient", molecules([major, major, major, minor], 500, 4 * DEPTH))


if __name__ == "__main__":
    main()
