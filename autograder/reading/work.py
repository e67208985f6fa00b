"""The answers in a notebook as a student left it. Nothing is run, and what is in doubt is said to be."""

import html
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice

from assignments.handouts import notebook
from assignments.issued import Issued
from assignments.variants.slots import AnswerSlot, Written
from kinematics_core.errors import InputError
from kinematics_core.model.typed_text import decode

from .asides import Aside, asides, misplaced
from .cells import MAX_CODE, MAX_NOTEBOOK_BYTES, Cell, read_cells
from .checked import Checked, checks_in
from .handout import HandoutCells, handout
from .python_source import Statement, statements, working

MAX_CHECKS = 1_000
# Working is parsed only where an answer may depend on it. This is in characters, and ten more for a statement.
MAX_PARSED = 250_000
_MOST_VALUES = 20  # given to one answer in different cells

_MISSING = "The cell for this answer is missing."
_EXPORTED_ID = re.compile(r"""student_id\s*=\s*["']([^"'\n]{1,100})["']""")
_OURS = re.compile(r"^(## Problem \d|# Answer \d|assignment\b|student_id\b)", re.MULTILINE)
_CLAIMS = re.compile(r"student_id|Assignment\(")
_OPENING = re.compile(r'Assignment\(\s*["\']([\w -]{1,60})["\'],\s*["\'](\w{1,20})["\']')


@dataclass(frozen=True)
class Claim:
    """What a notebook says about itself. Only the folder that it was collected into is to be trusted."""

    assignment: str | None = None
    student_id: str | None = None
    edition: str | None = None


@dataclass(frozen=True)
class FoundAnswer:
    """An answer in `doubt` is not marked, and goes to a person. `comment` follows it on its line.

    `credit` is a share of the points that a marker gave it by hand, on paper. One that was read from a scan
    names its `paper`, which is all that a person's decision on it depends on.
    """

    text: str = ""
    doubt: str = ""
    comment: str = field(default="", compare=False)
    credit: float | None = None
    paper: str = field(default="", compare=False)


@dataclass(frozen=True)
class Work:
    """`cells` are the student's own, for the marker to look through. `asides` are what is not in `answers`."""

    answers: dict[str, FoundAnswer]
    claim: Claim = Claim()
    notes: tuple[str, ...] = ()
    cells: Sequence[Cell] = field(default=(), compare=False)
    asides: tuple[Aside, ...] = field(default=(), compare=False)

    @property
    def blank(self) -> bool:
        return all(answer == FoundAnswer() for answer in self.answers.values())

    @classmethod
    def in_doubt(cls, issued: Issued, why: str, cells: Sequence[Cell] = ()) -> "Work":
        names = [part.name for part in issued.slots + issued.written]
        return cls(dict.fromkeys(names, FoundAnswer(doubt=why)), notes=(why,), cells=cells)


def identify(data: bytes, exported: bool = False) -> Claim:
    """A notebook that was `exported`, as a web page or a script, still shows whose it is."""
    if len(data) > MAX_NOTEBOOK_BYTES or exported and b"student_id" not in data:
        return Claim()
    if not exported:
        return _Notebook(read_cells(data, _CLAIMS)[0]).claim
    ids = set(_EXPORTED_ID.findall(html.unescape(re.sub(r"<[^<>]*>", "", decode(data)))))
    return Claim(student_id=ids.pop() if len(ids) == 1 else None)


def read_work(data: bytes, issued: Issued) -> Work:
    cells, damage = read_cells(data)
    if not cells:
        return Work.in_doubt(issued, damage)
    book = _Notebook(cells)
    if book.claim.assignment not in (None, issued.name):
        return Work.in_doubt(issued, f"This is the notebook for '{book.claim.assignment}'.")
    if book.claim.edition not in (None, issued.edition):
        why = "This notebook holds other problems: it is from another course, or from before a reissue."
        return Work.in_doubt(issued, why, book.cells)
    if book.size > MAX_CODE:
        return Work.in_doubt(issued, f"The notebook's cells hold more than {MAX_CODE:,} characters.")
    try:
        return _work(book, damage, issued)
    except _TooMuchWorking:
        return Work.in_doubt(issued, "The notebook holds too much working to follow.", book.cells)


class _TooMuchWorking(Exception):
    pass


def _work(book: "_Notebook", damage: str, issued: Issued) -> Work:
    cells = book.cells
    names, ours = [slot.name for slot in issued.slots], handout(issued)
    homes: dict[str, list[Cell]] = {name: [] for name in names}
    for cell in cells:
        for name in ours.answers_in(cell):
            homes[name].append(cell)
    answers = {slot.name: book.answer(slot, homes[slot.name], names) for slot in issued.slots}
    answers |= {written.name: book.written(written, ours) for written in issued.written}
    found = asides(cells, issued, ours, {name: answer.text for name, answer in answers.items()})
    if blank := [part for part in issued.slots + issued.written if answers[part.name] == FoundAnswer()]:
        for name, text in misplaced(found, issued, blank).items():
            answers[name] = FoundAnswer(text, "The answer's cell is blank, but it may be given in another.")
    found += book.other_results(answers)
    if len(book.checks) > MAX_CHECKS:
        found.append(Aside("holds too many saved checks to read them all", "the file", unseen=True))
    if damage:
        found.append(Aside("is cut short or damaged, and may have held more", "the file", unseen=True))
    harmed = damage and any(answer.doubt for answer in answers.values())
    return Work(answers, book.claim, (damage,) if harmed else (), cells, tuple(found))


class _Notebook:
    def __init__(self, cells: list[Cell]) -> None:
        self.checks: list[tuple[Cell, Checked]] = []
        self.unreadable = ""  # a student's release may be later than the instructor's
        self._parsed: dict[str, Sequence[Statement]] = {}
        self._room = MAX_PARSED
        for cell in cells:
            try:
                checks = islice(checks_in(cell), MAX_CHECKS + 1 - len(self.checks)) if cell.outputs else ()
                self.checks += [(cell, check) for check in checks]
            except InputError as error:
                self.unreadable = str(error)
        self.opening = next(filter(None, (_OPENING.search(cell.source, 0, 2000) for cell in cells)), None)
        self.cells = cells
        self.size = sum(len(cell.source) for cell in self.cells)

    @cached_property
    def claim(self) -> Claim:
        # A check shows whose problems were on the screen, which on a hub is not the typed id.
        seen = {check.student_id for _, check in self.checks}
        typed = set()
        with suppress(_TooMuchWorking):
            typed = {s.typed for _, s in self.assignments("student_id") if s.typed}
        ids = seen if len(seen) == 1 else typed
        student_id = next(iter(ids)) if len(ids) == 1 else None
        if self.opening:
            return Claim(self.opening[1], student_id, self.opening[2])
        if self.checks:
            return Claim(self.checks[0][1].assignment, student_id, self.checks[0][1].edition)
        return Claim(student_id=student_id)

    def _spend(self, effort: int) -> None:
        self._room -= effort
        if self._room < 0:
            raise _TooMuchWorking

    def statements(self, cell: Cell) -> Sequence[Statement]:
        if (source := cell.source) not in self._parsed:
            self._spend(len(source) + 10 * (source.count("\n") + source.count(";")))
            self._parsed[source] = statements(source)
        return self._parsed[source]

    @cached_property
    def digests(self) -> set[str]:
        return {statement.digest for cell in self.cells for statement in self.statements(cell)}

    def assignments(self, name: str) -> list[tuple[Cell, Statement]]:
        """The last value that each cell gives to a name, passing over an untouched `name = ""`."""
        found = []
        for cell in self.cells:
            if name in cell.source and (own := [s for s in self.statements(cell) if name in s.sets]):
                found.append((cell, ([s for s in own if s.typed != ""] or own)[-1]))
        return found

    def answer(self, slot: AnswerSlot, homes: Sequence[Cell], names: Sequence[str]) -> FoundAnswer:
        assignments = self.assignments(slot.name)
        inside, outside = [], []
        for cell, statement in assignments:
            if statement.typed != "" and any(cell is home for home in homes):
                inside.append((cell, statement))
            elif statement.typed != "" and (cell.kind == "code" or not homes):
                outside.append((cell, statement))
        # Outside the answer's own cell, the name may be no more than a variable in the student's working.
        given = inside + [(cell, statement) for cell, statement in outside if statement.quoted] or outside
        if not given:
            if not assignments and not homes:
                return FoundAnswer(doubt=_MISSING)
            if stray := [cell for cell in homes if _has_stray_value(cell.source, names)]:
                why = f"The cell has something in it, but gives {slot.name} no value."
                return FoundAnswer(_as_typed(stray[0]), why)
            if shown := [check.typed for _, check in self._checks(slot) if check.typed]:
                return FoundAnswer(shown[-1], "The cell is empty, but its check shows an answer.")
            return FoundAnswer()
        if sum(statement.typed is None or not statement.quoted for _, statement in given) > _MOST_VALUES:
            return FoundAnswer(_as_typed(given[0][0]), f"{len(given)} cells give {slot.name} a value.")
        found = [
            FoundAnswer(statement.typed, comment=statement.comment)
            if statement.typed is not None and (inside or statement.quoted or not homes)
            else self._calculated(slot, cell, statement)
            for cell, statement in given
        ]
        # A later cell may have changed the answer before the check showed it.
        later = {statement.digest for _, statement in outside}
        found += [
            FoundAnswer(check.typed) for _, check in self._checks(slot) if set(check.working[:1]) & later
        ]
        return _agreed(found)

    def _checks(self, slot: AnswerSlot) -> list[tuple[Cell, Checked]]:
        return [(cell, check) for cell, check in self.checks if check.name == slot.name]

    def _calculated(self, slot: AnswerSlot, cell: Cell, statement: Statement) -> FoundAnswer:
        checks = self._checks(slot)
        if not checks:
            why = f"The answer is calculated, and no saved check shows the result. {self.unreadable}"
            return FoundAnswer(_as_typed(cell), why.strip())
        fresh = [(below, check) for below, check in checks if check.working[:1] == (statement.digest,)]
        if not fresh or cell.failed:
            why = "gave an error" if cell.failed else "was changed after the check ran"
            return FoundAnswer(checks[-1][1].typed, f"The answer is calculated, and its cell {why}.")
        above = self.cells[: [other is cell for other in self.cells].index(True) + 1]
        present, found = self.digests, []
        needed = set(working(slot.name, [other.source for other in above if other.kind == "code"]))
        for _, check in fresh:
            # What ran must still be there, and must be all that Run All would now do.
            changed = not needed <= set(check.working) <= present
            doubt = "The answer is calculated, and the working was changed after the check ran."
            found.append(FoundAnswer(check.typed, doubt if changed else ""))
        return _agreed(found)

    def other_results(self, answers: dict[str, FoundAnswer]) -> Iterator[Aside]:
        """What a check showed before the answer was changed, and working that no check has seen the result of."""
        for check in dict.fromkeys(check for _, check in self.checks):
            if check.name in answers and check.typed not in ("", answers[check.name].text):
                yield Aside(check.typed, "its saved check", part=check.name)
            elif check.name in answers and check.typed and len(check.working) > 1:
                yield from islice(self._unseen_changes(check), 1)

    def _unseen_changes(self, check: Checked) -> Iterator[Aside]:
        ran, behind = {digest for _, each in self.checks for digest in each.working}, set(check.working[1:])
        # A value may be corrected in a cell that has turned into Markdown, where a formula is only words.
        code = [
            (place, statement)
            for place, cell in enumerate(self.cells, 1)
            for statement in self.statements(cell)
            if cell.kind == "code" or statement.typed and not statement.quoted
        ]
        self._spend((len(code) + len(ran)) // 4)
        inputs = {name: place for place, s in code if s.digest in behind for name in s.sets}
        for place, statement in code:
            for name in sorted((statement.sets | statement.alters) & inputs.keys()):
                superseded = place < inputs[name] and self.cells[place - 1].count
                if statement.digest not in ran and not superseded:
                    why = (
                        f"changes {name}, which the answer was calculated from, and no check shows the result"
                    )
                    yield Aside(why, f"cell {place}", part=check.name, unseen=True)

    def written(self, written: Written, ours: HandoutCells) -> FoundAnswer:
        """The answer's own cell, and any cells that the student added between its question and the next problem."""
        texts, within, found = [], False, False
        for cell in self.cells:
            own, labelled = written.name in cell.ids, cell.source.startswith(f"**{written.label}**")
            within = own or labelled or within and not _OURS.search(cell.source)
            if within:
                texts.append(ours.added(cell))
                # With its id gone, the answer's cell is known only by what is in it.
                found = found or own or bool(texts[-1]) or notebook.WRITE_HERE in cell.source
        text = "\n\n".join(dict.fromkeys(filter(None, texts)))
        return FoundAnswer(text) if found else FoundAnswer(doubt=_MISSING)


def _agreed(found: Sequence[FoundAnswer]) -> FoundAnswer:
    doubted = [answer for answer in found if answer.doubt]
    texts = {"".join(answer.text.split()): answer for answer in reversed(found) if answer.text}
    if len(texts) > 1:
        listed = " | ".join(answer.text for answer in reversed(texts.values()))
        return FoundAnswer(listed, f"The notebook gives {len(texts)} different answers.")
    return doubted[0] if doubted else next(iter(texts.values()), FoundAnswer())


def _as_typed(cell: Cell) -> str:
    return re.sub(r"# Answer \d+\(\w+\)(: draw below.*)?|assignment\.\w+\(.*", "", cell.source).strip()[:500]


def _has_stray_value(source: str, names: Sequence[str]) -> bool:
    """Whether a cell holds a number or a picture outside its heading and the lines of other answers."""
    ours = rf"# Answer \d+\(\w+\)|^\s*({'|'.join(names)})\s*=\s*(\"[^\"\n]*\"|'[^'\n]*')|assignment\.\w+\(.*"
    return bool(re.search(r"\d|!\[", re.sub(ours, "", source, flags=re.MULTILINE)))
