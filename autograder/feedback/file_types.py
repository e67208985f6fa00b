"""A feedback page as another type of file. Canvas hands it back under the name of the student's own upload."""

import base64
import html
import io
import re
import zipfile

from assignments.handouts import notebook

_HOW = (
    "This is your feedback. To see it as a page, open your assignment's page and choose this file under "
    "“Open saved work”."
)


def as_upload(page: str, upload: str) -> bytes | None:
    """The page as a file that opens when it is called `upload`, or None if there is no such file."""
    match upload.lower().rpartition(".")[2]:
        case "ipynb" | "json":
            return _notebook(page).encode()
        case "html" | "htm":
            return page.encode()
        case "txt":
            return _text(page).encode("utf-8-sig")
        case "zip":
            return zipped({"feedback.html": page.encode()})
    return None


def zipped(files: dict[str, bytes]) -> bytes:
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return data.getvalue()


def _notebook(page: str) -> str:
    """It needs no kernel and no trust. Editors strip style sheets and SVG from such a cell, but show images."""

    def image(svg: re.Match[str]) -> str:
        title = re.search("<title>(.*?)</title>", svg[0])
        data = base64.b64encode(svg[0].encode()).decode()
        source = f"data:image/svg+xml;base64,{data}"
        return f'<img alt="{title[1] if title else ""}" style="background-color:#fff" src="{source}">'

    body = re.sub(r"(?s)<svg\b.*?</svg>", image, _body(page))
    body = (
        re.sub(r"</?(header|main)>", "", body)
        .replace("</b>", "</b> ")
        .replace("</span><span", "</span> <span")
    )
    # On one line, and with no dollar or backslash, Markdown and MathJax leave a student's words alone.
    body = body.replace("$", "&#36;").replace("\\", "&#92;").replace("\n", "&#10;")
    shown = f'<div class="tex2jax_ignore mathjax_ignore">{body}</div>'
    cells = [notebook.markdown("about", _HOW), notebook.markdown("feedback", shown)]
    # With no kernel named, JupyterLab would first ask for one.
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    metadata = {"kernelspec": kernel, "kinematics": {"format": 1, "feedback": page}}
    return notebook.dumps({"cells": cells, "metadata": metadata, "nbformat": 4, "nbformat_minor": 5})


def _text(page: str) -> str:
    body = re.sub(r"(?s)<svg\b.*?</svg>", "", _body(page))
    body = re.sub(r"</(div|p|li|h\d|summary)>", "\n", re.sub(r"</(b|span)>", " ", body).replace("<sub>", "_"))
    lines = html.unescape(re.sub(r"<[^<>]*>", "", body)).split("\n")
    return "".join(f"{' '.join(line.split())}\r\n" for line in lines if line.strip())


def _body(page: str) -> str:
    return page.partition("<body>")[2].rpartition("</body>")[0]
