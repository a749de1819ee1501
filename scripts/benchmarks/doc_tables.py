"""Put measured figures into the docs, between `<!-- begin NAME -->` and `<!-- end NAME -->`."""

from collections.abc import Iterable, Sequence
from pathlib import Path

from deap_cells.storage.files import write_text

ROOT = Path(__file__).parents[2]
DOCS = ROOT / "docs"


def markdown_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """The first column is text, and the others are numbers."""
    lines = [header, ["---", *["---:"] * (len(header) - 1)], *rows]
    return "\n".join("| " + " | ".join(map(str, line)) + " |" for line in lines)


def replace_block(path: Path, name: str, text: str) -> None:
    begin, end = f"<!-- begin {name} -->", f"<!-- end {name} -->"
    before, _, rest = path.read_text(encoding="utf-8").partition(begin)
    _, found, after = rest.partition(end)
    if not found:
        raise SystemExit(f"{path} has no block named {name}")
    write_text(path, f"{before}{begin}\n{text.strip()}\n{end}{after}")
