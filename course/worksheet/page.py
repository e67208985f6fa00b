"""The worksheet as one HTML file, which needs no network and no Python."""

import base64
import html
import json
import zlib
from collections.abc import Iterable, Sequence
from string import Template

from assignments.handouts import notebook
from assignments.handouts.cover import Cover
from assignments.handouts.parcel import tag
from assignments.issue import Progress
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
<script type="module">$script</script>
</body>
</html>
""")


class Pages:
    """Writes the pages of some students, or else of the class. Each problem is laid out once for them all."""

    def __init__(self, issued: Issued, progress: Progress = iter, ids: Sequence[str] = ()) -> None:
        self._issued = issued
        self._cover = cover_spec(issued.name, issued.edition, Cover.of(issued))
        ids = ids or [student.id for student in issued.course.students]
        self._problems = {tag(issued.edition, id_): self._laid_out(id_) for id_ in progress(ids)}

    def for_class(self, released: str) -> str:
        """`released` is the notebook that "Save my work" fills in."""
        return self._page(self._problems, released, "")

    def for_student(self, student_id: str, own_notebook: str) -> str:
        return self._page([tag(self._issued.edition, student_id)], own_notebook, student_id)

    def _laid_out(self, student_id: str) -> list[str]:
        issued = self._issued
        frozen = zip(issued.problems, issued.views(student_id), issued.figures(student_id), strict=True)
        return [
            _json(problem_spec(view, each.slots, number=each.number, figure=figure, written=each.written))
            for each, view, figure in frozen
        ]

    def _page(self, students: Iterable[str], blank: str, student_id: str) -> str:
        # In the order of their tags, which says nothing of the class list.
        tags = sorted(students)
        handout = {
            "cover": self._cover,
            "student": student_id,
            "notebook": json.loads(blank),
            "bundles": [self._bundle(tags[at : at + _BUNDLE]) for at in range(0, len(tags), _BUNDLE)],
        }
        return _PAGE.substitute(
            title=html.escape(self._issued.title),
            handout=_json(handout).replace("<", "\\u003c"),
            script=script("worksheet/page.js"),
        )

    def _bundle(self, tags: list[str]) -> Spec:
        """A line for each student's first problem, then for each one's second: like compresses beside like."""
        by_problem = zip(*(self._problems[each] for each in tags), strict=True)
        lines = "\n".join(line for variants in by_problem for line in variants)
        return {"students": tags, "problems": base64.b64encode(zlib.compress(lines.encode())).decode()}


def page_html(issued: Issued, student_id: str) -> str:
    """One student's page, as `kinematics issue --each` writes it."""
    own = notebook.dumps(notebook.personal_notebook(issued, student_id))
    return Pages(issued, ids=[student_id]).for_student(student_id, own)


def _json(data: object) -> str:
    return json.dumps(data, separators=(",", ":"))
