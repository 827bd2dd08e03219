"""A scoreboard for users' own cocotb tests. It drives nothing."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from fxmodel.config import Config
from fxmodel.design import design_for
from fxmodel.vectors.layout import BIT
from fxmodel.verification import models
from fxmodel.verification.mismatch import UNKNOWN, Row, describe, first_wrong, mismatch
from fxmodel.verification.parts import UNITS, pins_of, unit_of
from fxmodel.words.arithmetic import Format
from fxmodel.words.packing import byte_field, unpack


class Scoreboard:
    """Watches `dut` at each rising edge of its clock, and holds it to the model of `part`.

    `ports` maps our names to the module's, as `--port` does. `tolerance` is in steps.
    """

    def __init__(
        self,
        dut: Any,
        part: str,
        cfg: Config | None = None,
        ports: Mapping[str, str] | None = None,
        tolerance: int = 0,
    ) -> None:
        import cocotb

        self._cfg = cfg = cfg or Config()
        self._dut, self._names, self._part = dut, ports or {}, part.removesuffix("_axil")
        pins_of(part, cfg)  # refuses a part that the configuration lacks
        if part in UNITS:
            unit = unit_of(part, cfg)
            self._inputs, self._outputs, self._takes = unit.inputs, unit.outputs, unit.takes
        else:
            formats, flags = design_for(cfg).formats, {"tuser": BIT, "tlast": BIT}
            adc = dict.fromkeys("iq", Format(cfg.widths.adc, cfg.widths.adc - 1))
            sample = dict.fromkeys(("d_i", "d_q", "g_i", "g_q"), formats.input)
            self._inputs = (sample if self._part == "core" else adc) | flags
            self._outputs = dict.fromkeys(("s_i", "s_q"), byte_field(formats.output)) | flags
            self._takes = 1
        self._slack = [tolerance * (word.bits > 1) for word in self._outputs.values()]
        self._runs: list[tuple[list[Row], list[Row]]] = [([], [])]  # in and out, between resets
        cocotb.start_soon(self._watch())

    def check(self) -> int:
        """The number of outputs compared. It raises AssertionError at the first wrong one.

        Call it once the answers are out: one that is still due counts as missing.
        """
        for number, (given, got) in enumerate(self._runs, start=1):
            self._compare(given, got, interrupted=number < len(self._runs))
        compared = sum(len(got) for _, got in self._runs)
        if not compared:
            raise AssertionError(f"the {self._part} gave no output to compare")
        return compared

    def _compare(self, given: list[Row], got: list[Row], interrupted: bool) -> None:
        given = given[: len(given) - len(given) % self._takes]
        expected: list[Any] = []
        if any(UNKNOWN in row for row in given):
            raise AssertionError(f"the {self._part} took an input with an unknown (X) bit")
        if given:
            outputs = getattr(models, self._part)(*np.array(given).T, cfg=self._cfg)
            expected = np.array([*outputs.values()]).T.tolist()
        endless = self._part not in UNITS and given and not given[-1][-1]
        if endless and expected and (self._part == "core" or self._cfg.frame.tlast == "end"):
            expected[-1][-1] = 0  # the model ends every stream
        if interrupted or endless:
            expected = expected[: len(got)]
        if (row := first_wrong(expected, got, self._slack)) is not None:
            want, have = (each[row] if row < len(each) else None for each in (expected, got))
            aligned = self._takes == 1 and self._part != "receiver" and row < len(given)
            wrong = mismatch(self._outputs, want, have, self._inputs, given[row] if aligned else [])
            raise AssertionError(f"{self._part}, output {row}: {describe(wrong)}")

    async def _watch(self) -> None:
        clock, inverted = self._signal("clk")
        while True:
            await (clock.falling_edge if inverted else clock.rising_edge)
            given, got = self._runs[-1]
            if self._read("rst") != 0:
                self._runs += [([], [])] * bool(given or got)
            elif self._part in UNITS:
                given += self._beat(["in_valid"], self._inputs)
                got += self._beat(["out_valid"], self._outputs)
            else:
                given += self._stream_beat("s_axis", self._inputs)
                got += self._stream_beat("m_axis", self._outputs)

    def _beat(self, conditions: list[str], fields: Mapping[str, Format]) -> list[Row]:
        if any(self._read(name) != 1 for name in conditions):
            return []
        return [[_code(self._read(name), word) for name, word in fields.items()]]

    def _stream_beat(self, bus: str, fields: Mapping[str, Format]) -> list[Row]:
        flags = {f"{bus}_tuser": BIT, f"{bus}_tlast": BIT}
        beats = self._beat([f"{bus}_tvalid", f"{bus}_tready"], flags)
        data, words = self._read(f"{bus}_tdata") if beats else None, [*fields.values()][:-2]
        codes = [
            _code(data and data >> n * byte_field(word).bits, word) for n, word in enumerate(words)
        ]
        return [[*codes, *beat] for beat in beats]

    def _signal(self, name: str) -> tuple[Any, bool]:
        theirs = self._names.get(name, name)
        return self._dut[theirs.removeprefix("!")], theirs.startswith("!")

    def _read(self, name: str) -> int | None:
        signal, inverted = self._signal(name)
        text = str(signal.value)
        return None if text.strip("01") else int(text, 2) ^ inverted * ((1 << len(text)) - 1)


def _code(bits: int | None, word: Format) -> int | str:
    return UNKNOWN if bits is None else unpack(bits, [word])[0]
