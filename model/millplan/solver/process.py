"""Starting and stopping a solver's process."""

import os
import re
import signal
import socket
import subprocess
import sys
import threading
import weakref
from collections import deque
from multiprocessing.connection import Connection

from millplan.common.wording import printable
from millplan.solver.messages import (
    OUT_OF_MEMORY,
    Answer,
    Bound,
    Job,
    Plan,
    Search,
    SearchAnswer,
)

KEPT_LINES = 3
_STACK_FRAME = re.compile(rb"^(Traceback|  File |    )|\[0x[0-9a-f]+\]$")  # Python's, and CBC's
_NO_MEMORY = re.compile(
    "bad_alloc|MemoryError|allocate memory|memory allocation|failed to map segment", re.IGNORECASE
)


class SolverProcess:
    """A solver's subprocess. It avoids multiprocessing, which would run the user's script again."""

    def __init__(self) -> None:
        mine, theirs = socket.socketpair()
        errors, errors_in = os.pipe()
        with theirs, open(errors_in, "wb") as stderr:
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-m", "millplan.solver.worker", str(theirs.fileno())],
                stdin=subprocess.PIPE,
                stdout=subprocess.DEVNULL,
                stderr=stderr,
                pass_fds=[theirs.fileno()],
                start_new_session=True,  # Ctrl+C is the owner's to handle
                env=os.environ | {"PYTHONPATH": _import_path(), "OPENBLAS_NUM_THREADS": "1"},
            )
        self._last_lines = deque[bytes](maxlen=KEPT_LINES)
        self._listener = threading.Thread(
            target=_keep_last_lines, args=(errors, self._last_lines), daemon=True
        )
        self._listener.start()
        self.connection = Connection(mine.detach())
        self._out_of_memory = False
        self._sender: threading.Thread | None = None  # of the last message
        self.stop = weakref.finalize(self, _stop, self._process, self.connection)

    @property
    def alive(self) -> bool:
        return self._process.poll() is None

    def send(self, message: Job | Search | Plan | str) -> None:
        """Returns at once: a large one waits for its reader, and must not hold up cancelling."""
        line = Connection(os.dup(self.connection.fileno()))  # `stop` cannot close this copy
        before = self._sender if self._sender and self._sender.is_alive() else None
        if not before and isinstance(message, Job) and message.is_small:
            self._deliver(line, message, None)
        else:
            arguments = line, message, before
            self._sender = threading.Thread(target=self._deliver, args=arguments, daemon=True)
            self._sender.start()

    def _deliver(self, line: Connection, message: object, after: threading.Thread | None) -> None:
        if after:
            after.join()
        with line:
            try:
                line.send(message)
            except OSError:  # the process has died, which shows in `receive`
                pass
            except MemoryError:
                self._out_of_memory = True
                self._process.kill()

    def receive(self) -> Answer | SearchAnswer | Plan | Bound | str:
        try:
            message: Answer | SearchAnswer | Plan | Bound | str = self.connection.recv()
        except (EOFError, OSError):
            crashed = self._process.wait() in (-signal.SIGABRT, -signal.SIGSEGV, -signal.SIGFPE)
            failure = self._cause_of_death()
            return Answer("stopped", failure=failure, crashed=crashed and failure != OUT_OF_MEMORY)
        except MemoryError:
            return Answer("stopped", failure=OUT_OF_MEMORY)
        return message

    def _cause_of_death(self) -> str:
        code = self._process.wait()
        self._listener.join()
        lines = [printable(each.decode(errors="replace").strip()) for each in self._last_lines]
        if self._out_of_memory or any(_NO_MEMORY.search(each) for each in lines):
            return OUT_OF_MEMORY
        cause = signal.strsignal(-code) if code < 0 else f"exit status {code}"
        if code == -signal.SIGKILL:
            return (
                "The solver's process died: it was killed. The system does that when it runs out "
                "of memory. If so, close other programs or plan fewer periods, and solve again."
            )
        said = f' It said: "{" ".join(dict.fromkeys(lines))[-400:]}"' if lines else ""
        return f"The solver's process died ({cause}).{said}"


def _keep_last_lines(pipe: int, lines: deque[bytes]) -> None:
    """Reads standard error to its end, so that the solver never waits to write."""
    with open(pipe, "rb") as stream:
        for line in stream:
            if line.strip() and not _STACK_FRAME.search(line):
                lines.append(line)


def _import_path() -> str:
    return os.pathsep.join(path for path in sys.path[1:] + sys.path[:1] if os.path.isabs(path))


def _stop(process: "subprocess.Popen[bytes]", connection: Connection) -> None:
    process.kill()
    process.communicate()
    connection.close()
