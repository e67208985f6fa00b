"""What people touch: the lessons, their widgets and the `kinematics` command."""
