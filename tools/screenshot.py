#!/usr/bin/env python3
"""Draws the practice desk in mid-call as an SVG, from the real binary run in tmux."""

import argparse
import os
import re
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from html import escape
from itertools import groupby
from pathlib import Path

COLUMNS, ROWS = 120, 29
CELL_WIDTH, CELL_HEIGHT = 8, 16
FONT = "13.3px 'DejaVu Sans Mono',Menlo,Consolas,monospace"
PATIENCE_S = 15

# The first practice call: keys to press, then text that shows once they have worked.
STEPS: list[tuple[list[str], str]] = [
    ([], "F9"),
    (["F9", "F10", "F11"], "450 m"),
    (["F2"], "Yes, in Milano"),
    (["Tab"], "Buenos Aires 33"),
    (["buenos aires 33", "Enter"], "CORSO BUENOS AIRES"),
    (["F3"], "He is ill"),
    (["ill", "Enter"], "F5 calls"),
]

# Frames and braille are drawn as shapes, since fonts differ in their size and gaps.
# A frame character is a stroke that starts at the middle of its cell.
FRAMES = {
    "─": "m-4 0h8",
    "│": "m0-8v16",
    "┌": "m4 0h-4v8",
    "┐": "m-4 0h4v8",
    "└": "m4 0h-4v-8",
    "┘": "m-4 0h4v-8",
}
BRAILLE = 0x2800
DOTS = [(2, 2), (2, 6), (2, 10), (6, 2), (6, 6), (6, 10), (2, 14), (6, 14)]


class Failure(Exception):
    """Why no picture could be made."""


@dataclass(frozen=True)
class Style:
    ink: str = "#d0d0d0"
    paper: str = "#1c1c1c"
    bold: bool = False
    underlined: bool = False


Row = list[tuple[str, Style]]


def capture(binary: Path, folder: Path) -> str:
    """Plays STEPS with no user's settings, and returns the screen with its colours."""
    environment = {
        "PATH": os.environ.get("PATH", os.defpath),
        "HOME": str(folder),
        "LANG": "C.UTF-8",
        "COLORTERM": "truecolor",
    }
    client = ["tmux", "-u", "-f", os.devnull, "-S", str(folder / "tmux")]

    def tmux(*words: str, check: bool = True) -> str:
        done = subprocess.run(
            [*client, *words],
            env=environment,
            capture_output=True,
            encoding="utf-8",
            check=False,
        )
        if check and done.returncode:
            raise Failure(f"the desk is not running (tmux: {done.stderr.strip()})")
        return done.stdout

    desk = [str(binary), "sim", "--lang", "en", "--data-dir", str(folder / "data")]
    tmux("new-session", "-d", "-x", str(COLUMNS), "-y", str(ROWS), *desk)
    try:
        for keys, awaited in STEPS:
            if keys:
                tmux("send-keys", *keys)
            deadline = time.monotonic() + PATIENCE_S
            while awaited not in (screen := tmux("capture-pane", "-p")):
                if time.monotonic() > deadline:
                    raise Failure(f"the desk never showed {awaited!r}:\n{screen}")
                time.sleep(0.1)
        return tmux("capture-pane", "-p", "-e", "-N")
    finally:
        # The desk saves as it ends, so let it end before its folder is removed.
        tmux("send-keys", "C-q", "C-q", check=False)
        time.sleep(1)
        tmux("kill-server", check=False)


def colour(codes: Iterator[int]) -> str:
    """Reads what follows SGR 38 or 48: an RGB triple, or one of xterm's 256 colours."""
    if next(codes) == 2:
        parts = [next(codes) for _ in range(3)]
    elif (index := next(codes)) >= 232:
        parts = [8 + 10 * (index - 232)] * 3
    elif index >= 16:
        levels = [(index - 16) // step % 6 for step in (36, 6, 1)]
        parts = [55 + 40 * level if level else 0 for level in levels]
    else:
        raise Failure(f"colour {index} depends on the terminal")
    return "#" + bytes(parts).hex()


def restyle(style: Style, parameters: str) -> Style:
    """Applies one SGR sequence. An unknown one fails, rather than be drawn wrong."""
    codes = (int(code or 0) for code in parameters.split(";"))
    for code in codes:
        if code == 0:
            style = Style()
        elif code in (1, 22):
            style = replace(style, bold=code == 1)
        elif code in (4, 24):
            style = replace(style, underlined=code == 4)
        elif code in (38, 39):
            style = replace(style, ink=colour(codes) if code == 38 else Style.ink)
        elif code in (48, 49):
            style = replace(style, paper=colour(codes) if code == 48 else Style.paper)
        else:
            raise Failure(f"SGR {code} is not supported")
    return style


def parse(screen: str) -> list[Row]:
    """Splits the screen into cells. Every character on it is one column wide."""
    style = Style()
    rows = []
    for line in screen.splitlines():
        row: Row = []
        for parameters, character in re.findall(r"\x1b\[([\d;]*)m|(.)", line):
            if character:
                row.append((character, style))
            else:
                style = restyle(style, parameters)
        rows.append(row)
    return rows


def backgrounds(row: Row, top: int) -> Iterator[str]:
    left = 0
    for paper, cells in groupby(style.paper for _, style in row):
        width = CELL_WIDTH * len(list(cells))
        if paper != Style.paper:
            yield (
                f'<rect x="{left}" y="{top}" width="{width}" height="{CELL_HEIGHT}" '
                f'fill="{paper}"/>'
            )
        left += width


def draw(rows: list[Row]) -> str:
    """Places each character by its column, so that any monospaced font lines up."""
    body: list[str] = []
    frames: defaultdict[str, str] = defaultdict(str)
    dots: defaultdict[str, str] = defaultdict(str)
    for number, row in enumerate(rows):
        top = number * CELL_HEIGHT
        body += backgrounds(row, top)
        letters: defaultdict[Style, dict[int, str]] = defaultdict(dict)
        for column, (character, style) in enumerate(row):
            left = column * CELL_WIDTH
            if character in FRAMES:
                frames[style.ink] += f"M{left + 4} {top + 8}{FRAMES[character]}"
            elif 0 <= (bits := ord(character) - BRAILLE) < 256:
                for bit, (x, y) in enumerate(DOTS):
                    if bits >> bit & 1:
                        dots[style.ink] += f"M{left + x} {top + y}h0"
            elif not character.isspace():
                letters[style][left] = character
        for style, placed in letters.items():
            weight = ' font-weight="bold"' if style.bold else ""
            line = ' text-decoration="underline"' if style.underlined else ""
            body.append(
                f'<text x="{" ".join(map(str, placed))}" y="{top + 12}" '
                f'fill="{style.ink}"{weight}{line}>'
                f"{escape(''.join(placed.values()))}</text>"
            )
    body += [f'<path fill="none" stroke="{ink}" d="{d}"/>' for ink, d in frames.items()]
    body += [
        f'<path stroke="{ink}" stroke-width="2.4" stroke-linecap="round" d="{d}"/>'
        for ink, d in dots.items()
    ]
    width, height = COLUMNS * CELL_WIDTH, ROWS * CELL_HEIGHT
    head = (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" '
        f'viewBox="0 0 {width} {height}" '
        f'style="font:{FONT};font-variant-ligatures:none">\n'
        "<title>The nue112 practice desk, with a fictional caller</title>\n"
        f'<rect width="{width}" height="{height}" fill="{Style.paper}"/>'
    )
    return "\n".join([head, *body, "</svg>\n"])


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", type=Path, help="the nue112 to run")
    parser.add_argument(
        "-o",
        "--output",
        type=Path,
        default=Path(__file__).resolve().parent.parent / "docs" / "desk.svg",
        help="where to write (default: docs/desk.svg)",
    )
    arguments = parser.parse_args()
    try:
        binary = arguments.binary.resolve(strict=True)
        with tempfile.TemporaryDirectory() as folder:
            screen = capture(binary, Path(folder))
        arguments.output.write_text(draw(parse(screen)), encoding="utf-8")
    except (Failure, OSError) as error:
        print(f"{parser.prog}: {error}", file=sys.stderr)
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
