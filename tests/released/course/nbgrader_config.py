c = get_config()

# These two lines make nbgrader mark kinematics assignments without running them. Keep them.
from autograder.nbgrader_hooks import configure

configure(c, __file__)

c.CourseDirectory.course_id = "course"

# Late work. "zero" gives it nothing; see nbgrader's manual for a rule of your own.
c.LateSubmissionPlugin.penalty_method = "none"

# On a JupyterHub, the folder through which notebooks are handed out and in.
# c.Exchange.root = "/srv/nbgrader/exchange"
