"""What the app has to tell the user."""

from millplan_tui.state.jobs import NOTICEABLE, SOLVING, Job
from millplan_tui.styles import BAD, WARNING, Part


class Status:
    """The last message, which stays until the next key."""

    def __init__(self) -> None:
        self.message: Part | None = None

    def say(self, text: str, style: str = "") -> None:
        self.message = text, style

    def clear(self) -> None:
        self.message = None

    def progress(self, job: Job | None) -> Part | None:
        """How the running job is doing, if that matters more than the message."""
        if job is None or (self.message and self.message[1] == BAD):
            return None
        if job.elapsed <= NOTICEABLE and (job.name != SOLVING or self.message):
            return None
        phase = f": {job.phase}" if job.phase and job.phase != job.name.lower() else ""
        return (
            f"{job.name}{phase}… {job.elapsed:.0f} s. Press x to stop; other keys work meanwhile.",
            WARNING,
        )
