"""nbgrader's settings for everyone on the hub."""

from pathlib import Path

c = get_config()  # noqa: F821

c.Exchange.root = "/srv/nbgrader/exchange"
c.ExchangeFactory.collect = "autograder.exchange.Collect"
c.ExchangeFactory.release_feedback = "autograder.exchange.ReleaseFeedback"

# A student's latest work counts. Otherwise nbgrader keeps whatever it collected first.
c.ExchangeCollect.update = True

# The formgrader starts in the instructor's home, so it is told where their course is.
course = Path.home() / "kinematics"
if (course / "private" / "secret").is_file():
    load_subconfig("nbgrader_config.py", str(course))  # noqa: F821
