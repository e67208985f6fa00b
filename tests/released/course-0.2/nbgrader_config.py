c = get_config()

# These two lines make nbgrader mark kinematics assignments without running them. Keep them.
from autograder.nbgrader_hooks import configure

configure(c, __file__)

c.CourseDirectory.course_id = "first"

# Late work, where an assignment's file has no [late]. "zero" gives it nothing.
c.LateSubmissionPlugin.penalty_method = "none"

# On a JupyterHub, the folder through which notebooks are handed out and in.
# c.Exchange.root = "/srv/nbgrader/exchange"
