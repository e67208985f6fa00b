import pickle

from assignments.messages import Message, message_of, refusal, remedy, with_option


def test_a_remedy_is_worded_as_a_command_line():
    way = remedy("give it to them", "collect", "hw 1", assign=("3", "st02"), notebooks_only=True, new=False)
    assert Message("Whose is it?", way) == (
        'Whose is it? To give it to them, run `kinematics collect "hw 1" --assign 3 st02 --notebooks-only`.'
    )


def test_an_error_keeps_its_remedy_between_processes():
    way = remedy("finish it", "rename")
    said = message_of(pickle.loads(pickle.dumps(refusal("It was cut short.", way))))
    assert (said.cause, said.remedies) == ("It was cut short.", (way,))
    assert message_of(ValueError("plain")).remedies == ()


def test_an_option_to_add_names_no_command():
    assert (
        Message("", with_option("keep one", duplicates="first")) == "To keep one, give `--duplicates first`."
    )
