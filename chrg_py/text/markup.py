"""What all the pictures share: escaping, fonts, and the frames of an SVG file and a web page.

A picture refers to no other file. Any text in it that comes from a user goes through `escape`.
"""

import html
from collections.abc import Iterable

from chrg_py.text.display import replace_unprintable

# Values for `font-family`, in CSS or in an attribute with double quotes.
SANS_SERIF_FONTS = "'Noto Sans CJK SC','PingFang SC','Microsoft YaHei',sans-serif"
MONOSPACE_FONTS = "Menlo, Consolas, 'DejaVu Sans Mono', 'Noto Sans Mono CJK SC', monospace"

# A picture of many trees starts a new row at this width in pixels, which fits a usual window.
PAGE_WIDTH = 960

HTML_END = "</html>"


def escape(text: str) -> str:
    """Make any text safe as the content of an HTML or SVG element, or of a quoted attribute."""
    return html.escape(replace_unprintable(text))


def svg_document(width: int, height: int, attributes: str, shapes: Iterable[str]) -> str:
    """Return an SVG document of shapes on a white background. Text is centred on its `x`.

    Args:
        width, height: The size in pixels.
        attributes: More attributes for the `svg` element, as markup, such as its font.
        shapes: SVG elements, as markup. Later ones are drawn over earlier ones.
    """
    size = f'width="{width}" height="{height}"'
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" {size} viewBox="0 0 {width} {height}" '
        f'role="img" {attributes} text-anchor="middle">'
        f'<rect {size} fill="#fff"/>{"".join(shapes)}</svg>'
    )


def html_start(title: str, language: str) -> str:
    """Return the start of a web page. The caller writes the content after it, then `HTML_END`."""
    return (
        f'<!doctype html>\n<html lang="{language}"><meta charset="utf-8">'
        f'<meta name="viewport" content="width=device-width"><title>{escape(title)}</title>'
    )
