"""Lets tests share solver processes, since starting one takes longer than most tests do."""

from millplan.solver.messages import Answer, Job, Search, SearchAnswer
from millplan.solver.process import SolverProcess

_idle = []


class _PooledProcess(SolverProcess):
    """Stopping one that has answered every job keeps it for the next plan."""

    def __init__(self):
        super().__init__()
        self.kill, self.stop = self.stop, self._release
        self._unanswered = 0

    def send(self, message):
        self._unanswered += isinstance(message, Job | Search)
        super().send(message)

    def receive(self):
        message = super().receive()
        self._unanswered -= isinstance(message, Answer | SearchAnswer)
        return message

    def _release(self):
        if self._unanswered or not self.alive:
            self.kill()
        elif self not in _idle:
            _idle.append(self)


def pooled_process():
    while _idle:
        if (process := _idle.pop()).alive:
            return process
    return _PooledProcess()


def empty_pool():
    while _idle:
        _idle.pop().kill()
