"""The simulated cases, and where things lie."""
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
DEFAULT_DATA = ROOT.parent / "shared" / "data"


@dataclass(frozen=True)
class Phasing:
    ploidy: int
    length: int
    spacing: int  # mean distance between variants
    reads: str
    depth: int  # per haplotype
    wrong_dosage: float = 0.0  # share of calls whose genotype is off by one copy


@dataclass(frozen=True)
class Strains:
    virus: str
    genomes: str
    shares: list[float]
    reads: str
    depth: int  # in total


CASES: dict[str, Phasing | Strains] = {
    "2n-hifi": Phasing(2, 5_000_000, 1400, "hifi", 15),
    "2n-ont": Phasing(2, 5_000_000, 1400, "ont", 15),
    "4n-hifi": Phasing(4, 500_000, 60, "hifi", 12),
    "4n-ont": Phasing(4, 500_000, 60, "ont", 12, wrong_dosage=0.03),
    "6n-hifi": Phasing(6, 300_000, 60, "hifi", 12),
    "4n-illumina": Phasing(4, 100_000, 40, "illumina", 20),
    "hiv1-illumina": Strains("hiv", "hiv5", [1], "illumina", 2000),
    "hiv5-illumina": Strains("hiv", "hiv5", [28, 27, 22, 15, 8], "illumina", 2000),
    "hiv5-ont": Strains("hiv", "hiv5", [50, 25, 15, 8, 2], "ont", 2000),
    "hcv10-illumina": Strains("hcv", "hcv10", [19, 13, 13, 12, 10, 9, 7, 6, 6, 5], "illumina", 2000),
    "zika15-illumina": Strains("zika", "zika3", [2, 2, 2, 4, 4, 4, 6, 6, 6, 8, 8, 8, 13, 13, 14], "illumina", 4000),
    "flu10-hifi": Strains("flu", "flu10", [50 / 2**i for i in range(10)], "hifi", 20000),
}

DIPLOID = [name for name, case in CASES.items() if isinstance(case, Phasing) and case.ploidy == 2]
POLYPLOID = [name for name, case in CASES.items() if isinstance(case, Phasing) and case.ploidy > 2]
VIRAL = [name for name, case in CASES.items() if isinstance(case, Strains)]
