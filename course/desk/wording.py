"""Messages are written for the terminal. At the desk they name the control that stands for each command."""

import re

# The first that fits a command names it.
_CONTROLS = {
    "collect .*--assign": "“Mark it as theirs”",
    "collect .*--ignore": "“Ignore it”",
    "collect .*--time": "“Settle a file by its number” under Take in",
    "collect": "“Take in”",
    "grade": "“Grade again” under Take in",
    "issue .*--replace": "“Save, and draw new problems” under Hand out",
    "issue": "“Issue” under Hand out",
    "paper": "“Download the spreadsheet” under Hand out",
    "reword": "“Change the words only”",
    "correct": "“Correct the keys too”",
    "enrol|roster": "“The class”",
    "leave-out": "“Leave out”",
    "rename .": "“Change a student's id”",
    "new": "“New assignment”",
}
_COMMAND = re.compile(r'(\b[Rr]un )?(?:`kinematics ([^`]+)`|kinematics (rename "[^"]*" "[^"]*"))')


def at_the_desk(message: str) -> str:
    return _COMMAND.sub(_control, message)


def _control(found: re.Match[str]) -> str:
    for command, control in _CONTROLS.items():
        if re.match(command, found[2] or found[3]):
            return {"Run ": "Use ", "run ": "use "}.get(found[1], "") + control
    return found[0]
