"""Two facts of each collected file: who sent it, and whose work it is. What is in doubt is not guessed."""

from collections import Counter, defaultdict
from dataclasses import dataclass, replace

from assignments.issued import Issued
from assignments.roster.students import listed

from .archives import NOT_A_NOTEBOOK
from .arrivals import Arrival, Received
from .file_names import Directory, Upload

Students = frozenset[str]


@dataclass(frozen=True)
class Origin:
    """`sender` is the student whose own account it came from, if that is known. A mark goes to the `owner`.

    A file with no owner has a `doubt`, and `suspects` whose work it may be. One with neither is nobody's.
    """

    upload: Upload
    sender: str = ""
    owner: str = ""
    doubt: str = ""
    suspects: Students = frozenset()


def origins(issued: Issued, received: Received) -> dict[int, Origin]:
    """By number, for every file but those that were withdrawn."""
    course = issued.course
    directory = Directory(course.students + course.dropped, issued.name, received.participants)
    files = [file for file in received.arrivals if not file.withdrawn]
    uploads = {file.number: _upload(issued, directory, file) for file in files}
    accounts = defaultdict(list)
    for file in files:
        accounts[uploads[file.number].sender or _companion(file, uploads[file.number], files)].append(file)
    live = {key: [file for file in own if not file.ignored] for key, own in accounts.items()}
    holders = {
        key: _holder(issued, directory, uploads[own[0].number], live[key]) for key, own in accounts.items()
    }
    twins = Counter((each.sender, each.upload.platform) for key, each in holders.items() if live[key])
    doubtful, found = _doubtful(issued, accounts, holders), {}
    for key, holder in holders.items():
        count = twins[holder.sender, holder.upload.platform] - bool(live[key])
        if count and holder.sender and holder.upload.platform and not any(file.owner for file in live[key]):
            # Namesakes with one notebook between them, or a namesake who is not in the class.
            why = f"{count + 1} different people on the platform seem to be {holder.sender}"
            holder = Origin(holder.upload, doubt=why, suspects=holder.upload.students | {holder.sender})
        elif key in doubtful:
            holder = replace(holder, sender="")
        for file in accounts[key]:
            found[file.number] = _of_file(issued, replace(holder, upload=uploads[file.number]), file)
    return found


def _doubtful(issued: Issued, accounts: dict[str, list[Arrival]], holders: dict[str, Origin]) -> set[str]:
    """The accounts that are known only by their notebooks, where those disagree. Ignoring one settles nothing."""
    claims = {}
    for key, holder in holders.items():
        if holder.upload.platform and len(named := holder.upload.students) != 1:
            own = (file for file in accounts[key] if file.claimed_assignment in (None, issued.name))
            said = Students().union(*(_known(issued, file.owner or file.claimed_id) for file in own))
            claims[key] = holder.upload.platform, said & named or said
    counts = Counter(claims.values())
    return {key for key, claim in claims.items() if len(claim[1]) > 1 or claim[1] and counts[claim] > 1}


def _known(issued: Issued, student_id: str | None) -> Students:
    """Whoever goes by that id or address. An early release kept nothing of the dropped but their problems."""
    if not student_id:
        return frozenset()
    if student := issued.course.claimant(student_id):
        return frozenset([student.id])
    return frozenset([student_id] if issued.has(student_id) else [])


def _upload(issued: Issued, directory: Directory, file: Arrival) -> Upload:
    upload = directory.upload(file.path)
    if named := _known(issued, file.named):
        upload = replace(upload, students=named)
    # Blackboard knows a sender by their login alone, and that may change.
    if upload.platform == "blackboard" and len(upload.students) == 1:
        upload = replace(upload, sender=f"blackboard {min(upload.students)}")
    return upload


def _companion(file: Arrival, upload: Upload, files: list[Arrival]) -> str:
    """A plain file stands alone. A scan that names nobody goes with the notebook in its folder, if there is one."""
    folder = file.path.rpartition("/")[0]
    if folder and file.fault and not (file.claimed_id or upload.students):
        notebooks = [f for f in files if not (f.fault or f.ignored) and f.path.rpartition("/")[0] == folder]
        file = notebooks[0] if len({each.claimed_id for each in notebooks}) == 1 else file
    return f"file {file.number}"


def _holder(issued: Issued, directory: Directory, upload: Upload, files: list[Arrival]) -> Origin:
    """Whose account this is, and so whose its files are unless they say otherwise."""
    claimed = Students().union(*(_known(issued, file.owner or file.claimed_id) for file in files))
    # The platform may add a group's name, or a middle name.
    named = upload.students or claimed & directory.mentioned(upload.name)
    possible = named & claimed or named or (Students() if upload.name else claimed)
    if len(possible) == 1:
        return Origin(upload, sender=min(possible), owner=min(possible))
    if len(given := Students().union(*(_known(issued, file.owner) for file in files))) == 1:
        return Origin(upload, owner=min(given))  # their work, which need not make it their account
    if possible:
        return Origin(upload, doubt=f"it could be from {' or '.join(sorted(possible))}", suspects=possible)
    if upload.name:
        hint = f", but the notebook is that of {listed(sorted(claimed))}" if claimed else ""
        why = f"its sender, '{upload.name}', is not in the class{hint}"
        return Origin(upload, doubt=why, suspects=claimed)
    if not upload.sender and all(file.fault == NOT_A_NOTEBOOK for file in files) or not files:
        return Origin(upload)
    said = files[0].claimed_id and f"the id in it, '{files[0].claimed_id}', is not in the class"
    return Origin(upload, doubt=files[0].fault or said or "nothing in it or its name says whose it is")


def _of_file(issued: Issued, holder: Origin, file: Arrival) -> Origin:
    """The instructor's word is about one file, and no other that came with it."""
    if given := _known(issued, file.owner):
        return Origin(holder.upload, holder.sender, min(given))
    person = issued.course.student(holder.owner)
    is_own = person and file.claimed_id and person.goes_by(file.claimed_id)
    if holder.owner and not is_own and (others := _known(issued, file.claimed_id) - {holder.owner}):
        why = f"it was sent as {holder.owner}, but the notebook is that of {min(others)}"
        return replace(holder, owner="", doubt=why, suspects=others)
    return holder
