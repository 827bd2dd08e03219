"""An AXI4-Lite manager that keeps each channel's own time, and checks the protocol."""

import random

from cocotb_tests.channels import Sink, Source, pauses
from fxmodel.verification.mismatch import UNKNOWN

ALL_BYTES = 0b1111
_OKAY = 0


class Manager:
    def __init__(self, ports, patience):
        def end(kind, channel, *payload):
            prefix = f"s_axil_{channel}"
            made = kind(
                ports, prefix, [prefix + name for name in payload if ports.has(prefix + name)]
            )
            made.pause_before_beat = pauses(0.5, 6)
            return made

        self._patience = patience
        self.aw = end(Source, "aw", "addr", "prot")
        self.w = end(Source, "w", "data", "strb")
        self.b = end(Sink, "b", "resp")
        self.ar = end(Source, "ar", "addr", "prot")
        self.r = end(Sink, "r", "resp", "data")
        self.ends = [self.aw, self.w, self.b, self.ar, self.r]
        self.size = 1 << self.aw.payload[0].bits  # in bytes

    def request(self, channel, address):
        """With any protection, if the channel has that port."""
        return [address, random.getrandbits(3)][: len(channel.payload)]

    async def write(self, *writes):
        """Each is (address, word, strobes). None waits for the answer to the one before."""
        self._expect_no_stray(self.b, self.aw)
        self.aw.send(self.request(self.aw, address) for address, _, _ in writes)
        self.w.send(each[1:] for each in writes)
        await self._answers(self.b, len(writes), self.aw, self.w)

    async def read(self, *addresses):
        self._expect_no_stray(self.r, self.ar)
        self.ar.send(self.request(self.ar, address) for address in addresses)
        beats = await self._answers(self.r, len(addresses), self.ar)
        return [UNKNOWN if word is None else word for _, word in beats]

    def expect_silence(self):
        self._expect_no_stray(self.b, self.aw)
        self._expect_no_stray(self.r, self.ar)

    def _expect_no_stray(self, answers, requests):
        assert len(answers.times) == len(requests.times), (
            f"{answers.valid.name} gave {len(answers.times)} answer(s) "
            f"to the {len(requests.times)} request(s) since the reset"
        )

    async def _answers(self, answers, count, *requests):
        first, name = len(answers.times), answers.valid.name
        answered = await answers.reach(first + count, self._patience)
        assert answered, f"timed out: no {name} in {self._patience:,} clocks"
        for request in requests:
            pairs = [*zip(request.times[first:], answers.times[first:], strict=False)]
            assert len(pairs) == count and all(asked < told for asked, told in pairs), (
                f"{name} came before the beat on {request.valid.name} that it answers"
            )
        for response, *_ in answers.beats[first:]:
            assert response == _OKAY, f"{answers.payload[0].name} is {response}, not OKAY"
        return answers.beats[first:]
