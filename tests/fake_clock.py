"""A clock that moves only when a test says so."""

from types import SimpleNamespace


class FakeTime:
    def __init__(self, monkeypatch):
        self.now = 0.0
        self._monkeypatch = monkeypatch
        monkeypatch.setattr("planner.framework.clock.time", SimpleNamespace(perf_counter=lambda: self.now))

    def charge(self, owner, name, seconds):
        """From now on, each call of this function or method takes so long."""
        function = getattr(owner, name)

        def slow(*arguments, **keywords):
            self.now += seconds
            return function(*arguments, **keywords)

        self._monkeypatch.setattr(owner, name, slow)
