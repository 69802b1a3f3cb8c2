"""What `haplotint strains` found, and how that compares with a truth."""
import csv
import json
import subprocess
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pysam

from kit.catalog import ROOT
from kit.simulate.reads import write_fasta

OUTCOME = ["Reported", "Recovered", "Exact", "Flagged", "Invented", "freq_error"]


def haplotint(*arguments: object) -> str:
    done = subprocess.run([str(ROOT / "haplotint"), *map(str, arguments)], capture_output=True, text=True)
    if done.returncode:
        raise SystemExit(done.stderr)
    return done.stdout


@dataclass
class Found:
    folder: Path
    rows: list[dict[str, str]]
    sequences: list[str]

    @staticmethod
    def run(reads: Path, reference: Path, out: Path, *options: object) -> "Found":
        haplotint("strains", reads, "--reference", reference, "-o", out, *options)
        with open(out / "strains.tsv") as table:
            rows = list(csv.DictReader(table, delimiter="\t"))
        return Found(out, rows, [record.sequence for record in pysam.FastxFile(str(out / "strains.fasta"))])

    def is_flagged(self, strain: int) -> bool:
        row = self.rows[strain]
        return row["uncertain_links"] != "." or float(row["covered"]) < 0.9 or int(row["depth"]) < 10

    def score(self, truth: Path, strains: Iterable[int]) -> dict[str, Any]:
        chosen = {f"r{s} freq:{self.rows[s]['frequency']}": self.sequences[s] for s in strains}
        if not chosen:
            return {"extra": 0}
        write_fasta(self.folder / "chosen.fa", chosen)
        return dict(json.loads(haplotint("compare", truth, self.folder / "chosen.fa", "--json")))

    def outcome(self, truth: Path) -> list[object]:
        """A strain is invented if it recovers no true one, and nothing warns of it."""
        everything = range(len(self.rows))
        score = self.score(truth, everything)
        trusted = [strain for strain in everything if not self.is_flagged(strain)]
        return [len(self.rows), f"{score['recovered']} of {score['strains']}", score["exact"],
                len(self.rows) - len(trusted), self.score(truth, trusted)["extra"], f"{score['freq_error']:.3f}"]
