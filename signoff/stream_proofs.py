"""Proofs of the top levels' streams, from port to port."""

from dataclasses import replace

from fxmodel.config import Config
from fxmodel.design import design_for
from fxmodel.design.timing import timing_for
from signoff.prover import Fault, Proof

_SMALL = Config().replace(
    frame={"training_length": 2, "data_length": 0},
    widths={"input": 8, "output": 8, "coefficients": 8},
)
# At this IF every receiver has the general oscillator.
_IF = {"rate_hz": 1, "if_hz": 0.2499, "decimate": 2, "passband": 0.1, "stopband_db": 30}
_ORDER = {
    "core": "each sample leaves once, in order, with its tuser and tlast, and as d if the "
    "coefficients are zero",
    "receiver": "one output leaves for every two ADC samples of a stream, in order, with the "
    "nearest tuser, with tlast, and as the filter's d if the coefficients are zero",
}
_PROGRESS = "while the source offers, or after tlast, the next output is offered within {} clocks"
# In the proofs of progress, each piece of arithmetic answers in two clocks, with any result.
_ANSWERS = """\
  logic [1:0] f_busy;
  always @(posedge clk) f_busy <= rst ? '0 : {f_busy[0], %s};
  assign out_valid = f_busy[1];
"""
_ARITHMETIC = {
    "estimator": _ANSWERS % "in_done",
    "sample_sums": _ANSWERS % "in_done",
    "training_sums": _ANSWERS % "in_done",
    "block_estimator": _ANSWERS % "in_valid && due",
}
_COMPENSATOR = """\
  localparam int IN = fxmodel_pkg::PAIR_BITS;
  wire [IN-1:0] re = pair[0+:IN] + pair[2*IN+:IN], im = pair[IN+:IN] + pair[3*IN+:IN];
  fxmodel_delay #(.BITS(2 * IN + 1), .CYCLES(2)) u_delay (
      .clk, .rst, .value({in_valid, in_tag, im[IN-1:1], re[IN-1:1]}),
      .delayed({out_valid, out_tag, corrected})
  );
"""
# In the receiver's, the filters pass a sample in four clocks, and give an output for every two.
_PASSES = "always @(posedge clk) f_valid <= in_valid && !rst;\n  assign out_valid = f_valid;\n"
_FILTERS = dict.fromkeys(("conditioner", "oscillator", "mixer"), f"logic f_valid;\n{_PASSES}") | {
    "cascade": "logic f_valid, f_odd;\nalways @(posedge clk) f_odd <= (f_odd ^ in_valid) && !rst;\n"
    + _PASSES.replace("in_valid", "in_valid && f_odd")
}
_QUEUES = {"BUFFER_DEPTH": 8, "UPDATE_QUEUE_DEPTH": 8, "BLOCK_QUEUE_DEPTH": 8, "PERIOD": 3}
_QUEUES |= {"IN_COMPENSATOR": 3}
_PACKAGE = {f"{top}_{name}": n for top in ("CORE", "RECEIVER") for name, n in _QUEUES.items()}
_BLOCKS = {"BLOCK": 2, "FRAME_LENGTH": 3, "CORE_EVENT_PERIOD": 2, "CORE_UPDATE_PERIOD": 3}
_DOWNCONVERTER = {
    "EARLY_OUTPUTS": 1, "OUTPUTS_IN_FLIGHT": 3, "BASEBAND_QUEUE_DEPTH": 8, "FLAG_QUEUE_DEPTH": 8,
}  # fmt: skip

_DROPS_ODD_SAMPLES = Fault(
    "dropping odd samples", "engine",
    "  fxmodel_fifo #(.BITS(STORED + 3), .DEPTH(SAMPLES), .PUSH_LATENCY(1)) u_buffer (\n"
    "      .clk, .rst, .push(accepted),",
    "  logic odd;\n  always @(posedge clk) odd <= !rst && (odd ^ accepted);\n"
    "  fxmodel_fifo #(.BITS(STORED + 3), .DEPTH(SAMPLES), .PUSH_LATENCY(1)) u_buffer (\n"
    "      .clk, .rst, .push(accepted && !odd),",
    "leaves_in_its_turn|leaves_in_time",
)  # fmt: skip
_SWAPS_TAGS = Fault(
    "tuser and tlast swapped at the output queue", "engine",
    "{m_axis_tuser, m_axis_tlast, queued}", "{m_axis_tlast, m_axis_tuser, queued}",
    "leaves_in_its_turn",
)  # fmt: skip
_IGNORES_TLAST = Fault(
    "a deadlock when a stream ends in a training", "framer",
    "open && (starts || ended)",
    # With one sample to choose, the solver finds it sooner.
    "open && starts;\n  always @(*) if (accept) assume (marker && last && !open)", "leaves_in_time",
)  # fmt: skip
_LOSES_A_RESULT = Fault(
    "a deadlock on a result that was never made", "sequencer",
    "sees_itself || after_first", "1'b1", "leaves_in_time",
)  # fmt: skip
_AWAITS_A_CUT_FRAME = Fault(
    "a deadlock on the estimate of a frame that was cut short", "by_frames",
    "(has_estimate || !was_counted)", "has_estimate", "leaves_in_time",
)  # fmt: skip
_LOSES_A_FLAG = Fault(
    "no output for a stream's odd last sample", "decimator",
    "(ends_group || ends_stream)", "ends_group", "leaves_in_its_turn|nothing_is_made_up",
)  # fmt: skip
_NEVER_FLUSHES = Fault(
    "a deadlock when the filter is not flushed", "decimator",
    "flushing ? flush_rested", "flushing ? 1'b0", "leaves_in_time",
)  # fmt: skip


def _crossed_bands(top: str, data: str) -> Fault:
    old = f".s_axis_tdata({data})," if data == "data" else f".{data},"
    new = f".s_axis_tdata({{{data}[15:0], {data}[31:16]}}),"
    return Fault("d and g swapped", top, old, new, "leaves_in_its_turn")


def stream_proofs() -> list[Proof]:
    """Of small designs of their own, whatever configuration is signed off."""
    return [
        _compensator(),
        _order("core", _DROPS_ODD_SAMPLES, _SWAPS_TAGS),
        _order("receiver", _DROPS_ODD_SAMPLES, _SWAPS_TAGS, _LOSES_A_FLAG),
        _order("core_axil", _crossed_bands("core_axil", "s_axis_tdata")),
        _order("receiver_axil", _crossed_bands("receiver_axil", "data")),
        _progress("core_axil", "subspace", 20, _IGNORES_TLAST),
        _progress("core", "blind", 20, _AWAITS_A_CUT_FRAME),
        _progress("core", "weighted", 20, _LOSES_A_RESULT),
        _progress("core", "combined", 45, _IGNORES_TLAST),
        _progress("receiver", "subspace", 45, _NEVER_FLUSHES),
        _progress("receiver_axil", "subspace", 45, _NEVER_FLUSHES),
    ]


def _compensator() -> Proof:
    latency = timing_for(design_for(_SMALL)).sharing.compensator
    fault = Fault("its tags lost", "compensator", ".in_tag,", ".in_tag(2'b00),", "passes_d")
    return Proof(
        "compensator", "with zero coefficients it only delays d and its tags", _SMALL,
        "compensator", "prove", latency + 2, (fault,),
        edits=(("compensator", "= coefficients;", "= '0;"),),
        macros={"LATENCY": latency}, search_depth=latency + 3,
    )  # fmt: skip


def _order(top: str, *faults: Fault) -> Proof:
    """The estimates are free in value and in time, so this covers every method."""
    kind = top.removesuffix("_axil")
    claim = f"AXI4-Stream holds; {_ORDER[kind]}; the coefficients change only at an update"
    proof = _proof(f"{top} order", claim, top, "subspace", faults)
    return replace(
        proof,
        stand_ins=proof.stand_ins | {"by_frames": ""},
        macros=proof.macros | {"ORDER": 1},
        search_depth=34 if kind == "receiver" else 18,
    )


def _progress(top: str, method: str, clocks: int, *faults: Fault) -> Proof:
    proof = _proof(f"{top} progress, {method}", _PROGRESS.format(clocks), top, method, faults)
    inner = {"weighted": ("by_blocks",), "combined": ("by_blocks", "scheduler")}
    controls = {"HAS_CONTROLS": 1} if top.endswith("axil") else {}
    return replace(
        proof,
        invariants=proof.invariants + inner.get(method, ("by_frames",)),
        stand_ins=proof.stand_ins | _ARITHMETIC,
        macros=proof.macros | controls | {"PROGRESS": 1},
        search_depth=clocks + (20 if method == "blind" else 8),
        patience=clocks,
    )


def _proof(name: str, claim: str, top: str, method: str, faults: tuple[Fault, ...]) -> Proof:
    chained = top.startswith("receiver")
    cfg = _SMALL.replace(estimator={"method": method}, downconverter=_IF if chained else {})
    design = design_for(cfg)
    switches = {"IN_BLOCKS": design.method.in_blocks, "HAS_Q": design.table is not None}
    macros = {switch: 1 for switch, on in switches.items() if on}
    return Proof(
        name, claim, cfg, top, "prove", 8 if chained else 6, faults,
        invariants=("engine", "fifo") + ("downconverter",) * chained,
        stand_ins=_FILTERS | {"compensator": _COMPENSATOR},
        package=_PACKAGE | (_BLOCKS if design.method.in_blocks else {})
        | (_DOWNCONVERTER if chained else {}),
        macros=macros,
    )  # fmt: skip
