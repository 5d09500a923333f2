"""An algorithm that fails. It stands apart, so that a worker which restarts has little to import."""

import os
import signal


class Flaky:
    """Fails on some of its seeds, by raising or by killing its process."""

    def __init__(self, kills):
        self.kills = kills

    def run(self, evaluate, rng):
        if rng.random() < 0.2:
            if self.kills:
                os.kill(os.getpid(), signal.SIGKILL)
            raise ZeroDivisionError("bad luck")
        while True:
            evaluate(evaluate.uniform(rng, 7))
