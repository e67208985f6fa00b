"""A message is data: its cause, and what can be done about it. The desk shows a remedy as a button."""

import re
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field

from kinematics_core.errors import InputError


@dataclass(frozen=True)
class Remedy:
    """A verb of the `kinematics` command, with its arguments and options.

    A value in capitals, such as FILE or ID, is one that the person has to supply. With no verb, the options
    are to be added to the command that was just given.
    """

    aim: str  # what it achieves, to follow "To": "draw new problems"
    verb: str
    arguments: tuple[str, ...] = ()
    options: Mapping[str, str | tuple[str, ...]] = field(default_factory=dict)  # () for a flag

    @property
    def command(self) -> str:
        words = [self.verb, *self.arguments]
        for option, value in self.options.items():
            words += [f"--{option}", *((value,) if isinstance(value, str) else value)]
        return " ".join(["kinematics", *map(_quoted, words)] if self.verb else map(_quoted, words[1:]))


def remedy(aim: str, verb: str, *arguments: str, **options: str | bool | tuple[str, ...]) -> Remedy:
    """As in `remedy("draw new problems", "issue", "hw1", replace=True)`."""
    given = {key.replace("_", "-"): value for key, value in options.items() if value is not False}
    return Remedy(aim, verb, arguments, {k: () if isinstance(v, bool) else v for k, v in given.items()})


def with_option(aim: str, **options: str | bool | tuple[str, ...]) -> Remedy:
    """The same again, with more options, as in `with_option("name it", encoding="NAME")`."""
    return remedy(aim, "", **options)


class Message(str):
    """As text, it is worded for a terminal."""

    cause: str
    remedies: tuple[Remedy, ...]

    def __new__(cls, cause: str, *remedies: Remedy) -> "Message":
        ways = [f"To {each.aim}, {'run' if each.verb else 'give'} `{each.command}`." for each in remedies]
        message = super().__new__(cls, " ".join([cause, *ways]).strip())
        message.cause, message.remedies = cause, remedies
        return message

    def __reduce__(self) -> tuple:
        return Message, (self.cause, *self.remedies)


def refusal(cause: str, *remedies: Remedy) -> InputError:
    return InputError(Message(cause, *remedies))


def message_of(said: str | Exception) -> Message:
    """The cause and remedies of any note or error. Plain text has no remedies."""
    if isinstance(said, Exception) and said.args and isinstance(said.args[0], Message):
        return said.args[0]
    return said if isinstance(said, Message) else Message(str(said))


def as_json(said: str) -> str | list:
    message = message_of(said)
    return [message.cause, *map(asdict, message.remedies)] if message.remedies else str(said)


def from_json(data: str | list) -> str:
    if isinstance(data, str):
        return data
    ways = (
        Remedy(
            each["aim"],
            each["verb"],
            tuple(each["arguments"]),
            {
                key: value if isinstance(value, str) else tuple(value)
                for key, value in each["options"].items()
            },
        )
        for each in data[1:]
    )
    return Message(data[0], *ways)


def _quoted(word: str) -> str:
    # Double quotes are the one kind that cmd.exe, PowerShell and sh all read.
    return word if re.fullmatch(r"[\w.@/%+:=-]+", word) else f'"{word}"'
