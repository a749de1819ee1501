"""What all plots share: one style, names that stay text, and fonts that can draw them.

with new_figure(7, 4) as figure:
    figure.subplots().set_title(shortened(name))
save_figure(figure, "plot.png")
"""

import io
import logging
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import matplotlib.style
from matplotlib import font_manager
from matplotlib.figure import Figure
from matplotlib.ft2font import FT2Font
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.rcsetup import cycler
from matplotlib.text import Text

from deap_cells.model.wording import printable, quoted
from deap_cells.storage.files import StrPath, check_extension, write_bytes

INK, MUTED, RULE = "#1c2733", "#5d6b7a", "#dde3e9"
BLUE, AMBER, RED = "#24618f", "#c9770a", "#b3261e"
PALETTE = (BLUE, AMBER, "#2b7a5b", "#8456a3", RED, MUTED)

_FONT = "DejaVu Sans"
_STYLE: dict[Any, Any] = {
    "font.family": [_FONT, "sans-serif"],
    "font.size": 9,
    "text.color": INK,
    "text.parse_math": False,
    "axes.edgecolor": MUTED,
    "axes.labelcolor": INK,
    "axes.prop_cycle": cycler(color=PALETTE),
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.titlelocation": "left",
    "axes.titleweight": "bold",
    "axes.titlesize": 10,
    "axes.formatter.useoffset": False,
    "axes.axisbelow": True,
    "grid.color": RULE,
    "legend.frameon": False,
    "xtick.color": MUTED,
    "ytick.color": MUTED,
    "savefig.dpi": 150,
    "svg.fonttype": "none",
    "svg.hashsalt": "deap_cells",
}


class _Picture(Figure):
    """A notebook draws a figure that pyplot does not know only if the figure offers a picture of itself."""

    def _repr_png_(self) -> bytes:
        return rendered(self, "png")


@contextmanager
def new_figure(width: float, height: float) -> Iterator[Figure]:
    """A figure, in inches, to draw inside the block. It leaves pyplot and the user's settings alone."""
    with matplotlib.style.context(_STYLE, after_reset=True):
        yield _Picture(figsize=(width, height), layout=ConstrainedLayoutEngine(w_pad=0.1, h_pad=0.08))


def save_figure(figure: Figure, path: StrPath) -> None:
    """Write `.png` or `.svg`, whole or not at all."""
    extension = check_extension(path, (".png", ".svg"))
    write_bytes(path, rendered(figure, extension[1:]))


def rendered(figure: Figure, kind: str, dpi: float | None = None) -> bytes:
    """The figure as "png" or "svg". An SVG keeps its text, for the viewer's fonts to draw."""
    content = io.BytesIO()
    with matplotlib.style.context(_STYLE, after_reset=True), _quiet_about_fonts():
        missing = _fit_fonts(figure)
        no_metadata = dict.fromkeys(("Creator", "Date", "Format", "Type")) if kind == "svg" else None
        figure.savefig(content, format=kind, metadata=no_metadata, dpi=dpi)
    if missing and kind == "png":
        logging.getLogger(__name__).warning(
            "Warning: no installed font can draw %s, so the picture shows boxes. "
            "Install one that can, such as Noto Sans CJK, or write .svg or .html instead.",
            quoted("".join(sorted(missing))),
        )
    return content.getvalue()


@contextmanager
def _quiet_about_fonts() -> Iterator[None]:
    """matplotlib would complain once for each glyph, and of each fallback font that has no bold."""
    log = logging.getLogger(font_manager.__name__)
    level = log.level
    log.setLevel(logging.ERROR)
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
            yield
    finally:
        log.setLevel(level)


def _fit_fonts(figure: Figure) -> set[str]:
    """Add installed fonts for the characters that ours lacks, and return those that none has."""
    for axes in figure.axes:  # Tick labels get their text only when asked for.
        axes.get_xticklabels()
        axes.get_yticklabels()
    texts = figure.findobj(Text)
    for text in texts:
        text.set_text("\n".join(map(printable, text.get_text().split("\n"))))
    characters = {character for text in texts for character in text.get_text()} - {"\n"}
    missing = characters - _drawn_by(font_manager.findfont(_FONT), characters)
    families = []
    for path in _installed_fonts() if missing else ():
        if found := _drawn_by(path, missing):
            font_manager.fontManager.addfont(path)
            families.append(FT2Font(path).family_name)
            missing -= found
        if not missing:
            break
    for text in texts:
        text.set_fontfamily([_FONT, *families, "sans-serif"])
    return missing


def _installed_fonts() -> list[str]:
    """Plain sans-serif faces first. matplotlib's own list misses fonts installed after its first run."""

    def rank(path: str) -> tuple[bool, int, str]:
        name = Path(path).stem.lower()
        return not any(word in name for word in ("sans", "gothic", "malgun")), len(name), name

    return sorted((path for path in font_manager.findSystemFonts() if "LastResort" not in path), key=rank)


def _drawn_by(path: str, characters: set[str]) -> set[str]:
    try:
        font = FT2Font(path)
    except (OSError, RuntimeError):
        return set()
    return {character for character in characters if font.scalable and font.get_char_index(ord(character))}
