"""Markdown tables."""
from collections.abc import Callable

from kit.measure import Failed


class Table:
    """Prints itself row by row, so that a long run shows what it has."""

    def __init__(self, title: str, *columns: str) -> None:
        self.width = len(columns)
        print(f"\n### {title}\n")
        self.row(*columns)
        self.row(*["---"] * self.width)

    def row(self, *cells: object) -> None:
        print("| " + " | ".join([*map(str, cells), *[""] * (self.width - len(cells))]) + " |", flush=True)

    def measured(self, labels: list[object], cells: Callable[[], list[str]]) -> None:
        """A row of labels and figures, or of labels and why there are no figures."""
        try:
            self.row(*labels, *cells())
        except Failed as failure:
            self.row(*labels, failure)


def figure(value: float) -> str:
    """Three significant digits, with no exponent."""
    return f"{value:,.0f}" if value >= 99.95 else f"{value:#.3g}" if value >= 0.1 else f"{value:.3f}"
