"""The worksheet as one HTML file, which needs no network and no Python."""

import base64
import html
import json
import zlib
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from string import Template

from assignments.handouts import notebook
from assignments.handouts.cover import Cover
from assignments.handouts.parcel import aliases, common_half, own_half, tag
from assignments.issued import Issued

from ..web import script
from .spec import Spec, cover_spec, problem_spec

# Students are compressed this many at a time: enough to share what repeats, and few enough to open at once.
_BUNDLE = 25

_PAGE = Template("""\
<!doctype html>
<html lang="en-GB">
<head>
<meta charset="utf-8">
<meta name="generator" content="kinematics worksheet">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>$title</title>
</head>
<body>
<main id="worksheet">
<h1>$title</h1>
<p>If your problems do not appear, this is only a preview. Download the file, and open it in an up-to-date
Chrome, Edge, Firefox or Safari.</p>
</main>
<script type="application/json" id="handout">$handout</script>
<script type="application/json" id="pictures">$pictures</script>
<script type="module">$script</script>
</body>
</html>
""")


def groups(issued: Issued) -> list[list[str]]:
    """The class's ids, a bundle at a time. They go in the order of their tags, which says nothing of the class list."""
    ids = sorted((student.id for student in issued.students), key=partial(tag, issued.edition))
    return [ids[at : at + _BUNDLE] for at in range(0, len(ids), _BUNDLE)]


def laid_out(issued: Issued, student_id: str) -> list[str]:
    """A line of JSON for each of a student's problems."""
    places = {uri: f"picture:{index}" for index, uri in enumerate(_pictures(issued))}
    views = [
        replace(view, pictures={name: places[uri] for name, uri in view.pictures.items()})
        for view in issued.views(student_id)
    ]
    frozen = views, issued.figures(student_id), issued.boards(student_id)
    return [
        _json(
            problem_spec(
                view, each.slots, number=each.number, figure=figure, frozen=board, written=each.written
            )
        )
        for each, view, figure, board in zip(issued.problems, *frozen, strict=True)
    ]


def _pictures(issued: Issued) -> list[str]:
    """The page holds each once, and a student's statement only its place in this list."""
    return list(dict.fromkeys(uri for each in issued.problems for uri in each.pictures.values()))


def bundle(issued: Issued, problems: Mapping[str, Sequence[str]]) -> Spec:
    """Each student's first problem, then each one's second: like compresses beside like."""
    lines = "\n".join(line for variants in zip(*problems.values(), strict=True) for line in variants)
    return {
        "students": [tag(issued.edition, student_id) for student_id in problems],
        "problems": base64.b64encode(zlib.compress(lines.encode())).decode(),
        "parcels": [own_half(issued, student_id) for student_id in problems],
    }


def page(issued: Issued, bundles: Iterable[Spec], blank: str, student_id: str = "") -> str:
    """`blank` is the notebook that "Save my work" fills in. Without `student_id`, the page asks for one."""
    ids = [student_id] if student_id else [student.id for student in issued.students]
    handout = {
        "cover": cover_spec(issued.name, issued.edition, Cover.of(issued))
        | {"aliases": aliases(issued, ids)},
        "student": student_id,
        "notebook": json.loads(blank),
        "parcel": common_half(issued),
        "bundles": list(bundles),
    }
    return _PAGE.substitute(
        title=html.escape(issued.title),
        handout=_json(handout).replace("<", "\\u003c"),
        pictures=_json(_pictures(issued)),
        script=script("worksheet/page.js"),
    )


def page_html(issued: Issued, student_id: str) -> str:
    """One student's page, as `kinematics issue --each` writes it."""
    own = notebook.dumps(notebook.personal_notebook(issued, student_id))
    return page(issued, [bundle(issued, {student_id: laid_out(issued, student_id)})], own, student_id)


def _json(data: object) -> str:
    return json.dumps(data, separators=(",", ":"))
