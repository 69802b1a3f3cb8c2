"""Runs each tool on each case once, however many tables show the result."""
import csv
import json
import re
import shutil
import subprocess
import sys
from dataclasses import asdict, dataclass
from functools import cached_property, reduce
from pathlib import Path

from kit.cases import Case, Cases
from kit.measure import Cost, Failed, measure
from kit.tools import HAPLOTINT, Tool, haplotint


@dataclass(frozen=True)
class Site:
    """A site that a tool phased or turned homozygous, as `haplotint compare` judged it."""

    pq: float | None
    switches: int
    wrong: bool


@dataclass
class Run:
    tool: Tool
    case: Case
    folder: Path
    cost: Cost

    @cached_property
    def score(self) -> dict[str, float]:
        return json.loads(self._compare("--json"))

    @cached_property
    def sites(self) -> list[Site]:
        self._compare("--quiet", "--sites", self.folder / "sites.tsv")
        with open(self.folder / "sites.tsv") as table:
            return [
                Site(None if row["pq"] == "." else float(row["pq"]), int(row["switches"]), row["wrong"] == "1")
                for row in csv.DictReader(table, delimiter="\t")
            ]

    def _compare(self, *options: str | Path) -> str:
        result = self.tool.result(self.case, self.folder)
        done = subprocess.run([HAPLOTINT, "compare", self.case.truth, result, *options], stdout=subprocess.PIPE)
        if done.returncode:
            raise Failed("unreadable result")
        return done.stdout.decode()


class Runner:
    def __init__(self, cases: Cases, results: Path, peers: list[Tool], seeds: list[int], limit: int) -> None:
        self.cases, self.results, self.peers, self.seeds, self.limit = cases, results.resolve(), peers, seeds, limit
        self.reused: list[str] = []
        self._runs: dict[Path, Run | Failed] = {}

    def seeded(self, name: str, **changes: float) -> list[Case]:
        return [self.cases.simulated(name, seed, **changes) for seed in self.seeds]

    def tools(self, case: Case, *variants: Tool) -> list[Tool]:
        return [haplotint(), *variants, *(peer for peer in self.peers if peer.suits(case))]

    def run(self, tool: Tool, case: Case) -> Run:
        """Raises Failed if the tool did."""
        folder = self.results / case.folder.name / "-".join(re.findall(r"\w+", tool.name.lower()))
        if folder not in self._runs:
            record = folder / "outcome.json"
            if tool.name not in self.reused or not record.exists():
                self._measure(tool, case, record)
            outcome = json.loads(record.read_text())
            failed = isinstance(outcome, str)
            self._runs[folder] = Failed(outcome) if failed else Run(tool, case, folder, Cost(**outcome))
        if isinstance(run := self._runs[folder], Failed):
            raise run
        return run

    def _measure(self, tool: Tool, case: Case, record: Path) -> None:
        """Leaves the cost, or why there is none, in the record."""
        print(f"running {tool.name} on {case.folder.name}", file=sys.stderr)
        folder = record.parent
        shutil.rmtree(folder, ignore_errors=True)
        folder.mkdir(parents=True)
        try:
            costs = [measure(command, folder, self.limit) for command in tool.commands(case, folder)]
            record.write_text(json.dumps(asdict(reduce(Cost.then, costs))))
        except Failed as failure:
            print(f"{failure}: see {folder / 'log'}", file=sys.stderr)
            record.write_text(json.dumps(str(failure)))

    def runs(self, tool: Tool, cases: list[Case]) -> list[Run]:
        return [self.run(tool, case) for case in cases]

    @property
    def haplotint_failed(self) -> bool:
        return any(isinstance(run, Failed) and path.name.startswith("haplotint") for path, run in self._runs.items())
