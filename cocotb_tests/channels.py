"""The two ends of a valid/ready channel. Both sleep through the clocks in which nothing happens.

They sample at an edge and drive just after it, as a register would.
"""

import random
from collections import deque

import cocotb
from cocotb.triggers import Event, SimTimeoutError, with_timeout

from cocotb_tests.bench import CLOCK_NS, now


def pauses(share, longest):
    """Makes a pause before `share` of the beats: mostly a short one, and now and then a long."""

    def pause():
        if not share or random.random() >= share:
            return 0
        return random.randint(1, longest + (40 if random.random() < 0.02 else 0))

    return pause


class _End:
    def __init__(self, ports, prefix, payload):
        self._ports = ports
        self.valid = ports[f"{prefix}valid"]
        self.ready = ports[f"{prefix}ready"] if ports.has(f"{prefix}ready") else None
        self.payload = [ports[name] for name in payload]
        self.times = []  # the clock of each beat since the start
        self.pause_before_beat = pauses(0, 0)
        self._news, self._task, self._wanted = Event(), None, None

    def start(self):
        self.times.clear()
        self._task = cocotb.start_soon(self._run())

    def stop(self):
        if self._task:
            self._task.cancel()

    async def reach(self, count, patience, *others):
        """False if no beat passes for `patience` clocks, here or at one of the other ends."""
        self._wanted = count
        while len(self.times) < count:
            before = [len(end.times) for end in (self, *others)]
            self._news.clear()
            try:
                await with_timeout(self._news.wait(), patience * CLOCK_NS, "ns")
            except SimTimeoutError:
                if before == [len(end.times) for end in (self, *others)]:
                    return False
        return True

    def _passed(self):
        self.times.append(now())
        if len(self.times) == self._wanted:
            self._news.set()


class Source(_End):
    """While it has nothing to offer, its payload is noise."""

    def __init__(self, ports, prefix, payload):
        super().__init__(ports, prefix, payload)
        self._queue, self._filled = deque(), Event()
        self.sent = 0  # since the start, whether taken or not
        self.idle()

    def send(self, beats):
        beats = list(beats)
        self.sent += len(beats)
        self._queue.extend(beats)
        self._filled.set()

    def idle(self, valid=0):
        self.valid.set(valid)
        for wire in self.payload:
            wire.set(random.getrandbits(wire.bits))

    def stop(self):
        super().stop()
        self._queue.clear()
        self.sent = 0
        self.idle()

    async def _run(self):
        edge = self._ports.edge
        while True:
            if not self._queue:
                self.idle()
                self._filled.clear()
                await self._filled.wait()
            await edge
            while self._queue:
                if pause := self.pause_before_beat():
                    self.idle()
                    await self._ports.clocks(pause)
                self.valid.set(1)
                for wire, value in zip(self.payload, self._queue.popleft(), strict=True):
                    wire.set(value)
                await edge
                while not self.ready.high():
                    await self.ready.changed
                    await edge
                self._passed()


class Sink(_End):
    """Its pauses count from the clock in which a beat is offered, so they wait for valid.

    With no ready port, it takes every beat. `beats` holds None for a word with an unknown bit.
    """

    def __init__(self, ports, prefix, payload):
        super().__init__(ports, prefix, payload)
        self.beats = []
        self._blocked, self._wait = False, 0
        self._drive()

    @property
    def pause(self):
        """Whether it takes nothing at all."""
        return self._blocked

    @pause.setter
    def pause(self, blocked):
        self._blocked = blocked
        self._drive()

    def start(self):
        self.beats.clear()
        self._wait = self.pause_before_beat()
        self._drive()
        super().start()

    def _drive(self):
        if self.ready:
            self.ready.set(not (self._blocked or self._wait))

    async def _run(self):
        edge, held = self._ports.edge, None
        while True:
            await edge
            if not self.valid.high():
                assert held is None, f"{self.valid.name} fell before its beat was taken"
                self._wait = self.pause_before_beat()
                self._drive()
                await self.valid.changed
                continue
            beat = [wire.get() for wire in self.payload]
            assert held in (None, beat), f"{self._changed(held, beat)} changed during a stall"
            if self.ready and not self.ready.get():
                held, self._wait = beat, max(self._wait - 1, 0)
            else:
                held, self._wait = None, self.pause_before_beat()
                self.beats.append(beat)
                self._passed()
            self._drive()

    def _changed(self, before, after):
        changes = zip(self.payload, before, after, strict=True)
        return " and ".join(wire.name for wire, old, new in changes if old != new)
