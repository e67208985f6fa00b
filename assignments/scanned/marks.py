"""What is printed for the machine: a code in each corner, and dots by which a curled page is straightened."""

from itertools import groupby, product

import numpy as np

from ..handouts.pdf_file import PdfPage
from .layout import CODE_INSET, CODE_SIDE, DOT_SIDE, CornerCode, Rectangle

_COLUMNS, _ROWS = 5, 7
_CLEAR = 3  # mm from a dot's middle to any other ink
_SHIFTS = sorted(product(range(-16, 17, 2), repeat=2), key=lambda shift: shift[0] ** 2 + shift[1] ** 2)


def add_code(page: PdfPage, code: CornerCode, square: Rectangle) -> None:
    import zxingcpp  # only a run for scanning needs it

    symbol = zxingcpp.create_barcode(code.text, zxingcpp.BarcodeFormat.QRCode, ec_level="Q")
    modules = (np.array(symbol.to_image(scale=1, add_quiet_zones=False)) < 128).tolist()
    blocks = []
    for row, cells in enumerate(modules):
        column = 0
        for dark, run in groupby(cells):
            length = len([*run])
            if dark:
                blocks.append((column, row, length))
            column += length
    page.blocks(complex(square.left, square.top), CODE_SIDE / len(modules), blocks)


def add_dots(page: PdfPage) -> tuple[complex, ...]:
    """Each goes on the nearest clear paper to its place on a lattice, or is left out."""
    width, height = page.size
    taken = np.zeros((int(height) + 1, int(width) + 1), bool)
    reach = np.array(page.inked).reshape(-1, 4).round() + (1 - _CLEAR, 1 - _CLEAR, _CLEAR, _CLEAR)
    for left, top, right, bottom in reach.clip(0).astype(int).tolist():
        taken[top:bottom, left:right] = True
    side, end = CODE_INSET + 1, CODE_INSET + CODE_SIDE + 6
    dots = []
    for y, x in product(np.linspace(end, height - end, _ROWS), np.linspace(side, width - side, _COLUMNS)):
        for across, down in _SHIFTS:
            column, row = round(x) + across, round(y) + down
            if (
                side - 1 < column < width - side + 1
                and end - 1 < row < height - end + 1
                and not taken[row, column]
            ):
                dots.append(complex(column, row))
                page.blocks(dots[-1] - DOT_SIDE * (0.5 + 0.5j), DOT_SIDE, [(0, 0, 1)])
                break
    return tuple(dots)
