"""The kernel's end of the tutor on screen: verdicts on answers, advice on steps, and the record of skills."""
