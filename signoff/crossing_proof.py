"""The proof of the ADC's crossing, with two clocks that owe each other nothing."""

from fxmodel.config import Config
from signoff.prover import Fault, Proof

_IN_GRAY = ".value(next ^ (next >> 1)), .far_clk, .far_rst, .far_value(gray)\n  );"
_IN_BINARY = """.value(next), .far_clk, .far_rst, .far_value(binary));
  wire [BITS-1:0] binary;
  assign gray = binary ^ (binary >> 1);"""
_EDITS = (
    ("synchroniser", "{sampled, launched}", "{sampled, f_caught}"),
    ("adc_input", ".BITS(32)", ".BITS(2)"),
)
_FAULTS = (
    Fault("counts that cross in binary", "gray_counter", _IN_GRAY, _IN_BINARY,
          "never_overfilled|nothing_is_made_up|leaves_in_its_turn"),
    Fault("a full queue written", "adc_input", "adc_valid && fills;", "1'b0;", "never_overfilled"),
    Fault("a gap with no tlast", "adc_input", "adc_last || fills", "adc_last", "a_gap_follows"),
    Fault("a stalled word replaced", "crossing_fifo", "(advance && fetch_valid)", "(fetch_valid)",
          "leaves_in_its_turn"),
    Fault("a reset that waits for the ADC's clock", "reset_crossing", " or posedge near_rst", "",
          "one_clock_resets"),
)  # fmt: skip


def crossing_proof() -> Proof:
    claim = (
        "with any two clocks, resets at any time, and any mixture of old and new bits caught in a "
        "crossing, each sample that is kept leaves once, in order and unchanged, within 6 clocks "
        "of the one before; the queue is never overfilled; and a gap follows a tlast"
    )
    return Proof(
        "ADC crossing", claim, Config().replace(downconverter={"rate_hz": 4, "if_hz": 1}),
        "adc_input", "prove", 4, _FAULTS, ("crossing_fifo", "synchroniser"), ("gray_counter",),
        edits=_EDITS,
        parameters={"BITS": 1, "ADDRESS_BITS": 2}, search_depth=44, many_clocks=True,
    )  # fmt: skip
