"""Proofs of the top levels' streams, from port to port."""

from fxmodel.config import Config
from fxmodel.design import design_for
from fxmodel.design.timing import timing_for
from signoff.prover import Fault, Proof

_SMALL = Config().replace(
    frame={"training_length": 2, "data_length": 0},
    widths={"input": 8, "output": 8, "coefficients": 8},
)
_ORDER = (
    "AXI4-Stream holds; each sample leaves once, in order, with its tuser and tlast, and as d "
    "if the products are zero; the coefficients change only at an update"
)
_PROGRESS = "while the source offers, or after tlast, the next output is offered within {} clocks"
# In the proofs of progress, each piece of arithmetic answers in two clocks, with any result.
_ANSWERS = """\
  logic [1:0] f_busy;
  always @(posedge clk) f_busy <= rst ? '0 : {f_busy[0], %s};
  assign out_valid = f_busy[1];
"""
_ARITHMETIC = {
    "estimator": _ANSWERS % "in_done",
    "blind_sums": _ANSWERS % "in_done",
    "training_sums": _ANSWERS % "in_done",
    "block_estimator": _ANSWERS % "in_valid && due",
    "compensator": _ANSWERS % "in_valid",
}

_DROPS_ODD_SAMPLES = Fault(
    "dropping odd samples", "engine",
    "  fxmodel_fifo #(.BITS(PAIRS + 3), .DEPTH(SAMPLES), .PUSH_LATENCY(1)) u_buffer (\n"
    "      .clk, .rst, .push(accepted),",
    "  logic odd;\n  always @(posedge clk) odd <= !rst && (odd ^ accepted);\n"
    "  fxmodel_fifo #(.BITS(PAIRS + 3), .DEPTH(SAMPLES), .PUSH_LATENCY(1)) u_buffer (\n"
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
    "open && (starts || ended)", "open && starts", "leaves_in_time",
)  # fmt: skip
_LOSES_A_RESULT = Fault(
    "a deadlock on a result that was never made", "sequencer",
    "trained || after_first", "1'b1", "leaves_in_time",
)  # fmt: skip


def stream_proofs() -> list[Proof]:
    return [
        _order("core", _SMALL),
        _progress("core_axil", "subspace", 20, _IGNORES_TLAST),
        _progress("core", "blind", 20, _LOSES_A_RESULT),
        _progress("core", "weighted", 20, _LOSES_A_RESULT),
        _progress("core", "combined", 45, _IGNORES_TLAST),
    ]


def _order(top: str, cfg: Config) -> Proof:
    """The estimates are free in value and in time, so this covers every method."""
    return Proof(
        f"{top} order", _ORDER, cfg, top, "prove", 12, (_DROPS_ODD_SAMPLES, _SWAPS_TAGS),
        invariants=("engine", "fifo"), search_depth=18,
        stand_ins={"by_frames": "", "multiply": "assign product = '0;"}, package={"CORE_BUFFER_DEPTH": 8},
        macros={"ORDER": 1, **_macros(cfg)},
    )  # fmt: skip


def _progress(top: str, method: str, clocks: int, fault: Fault) -> Proof:
    cfg = _SMALL.replace(estimator={"method": method})
    inner = {"weighted": ("by_blocks",), "combined": ("by_blocks", "scheduler")}
    package = {"CORE_BUFFER_DEPTH": 8, "CORE_UPDATE_QUEUE_DEPTH": 8, "CORE_PERIOD": 3}
    if cfg.estimator.in_blocks:
        package |= {"BLOCK": 2, "FRAME_LENGTH": 3, "CORE_BLOCK_QUEUE_DEPTH": 8}
        package |= {"WEIGHER_PERIOD": 2, "UPDATE_PERIOD": 3}
    macros = (
        _macros(cfg)
        | {"PROGRESS": 1, "COMPENSATOR": 2}
        | ({"HAS_CONTROLS": 1} if "axil" in top else {})
    )
    return Proof(
        f"{top} progress, {method}", _PROGRESS.format(clocks), cfg, top, "prove", 6, (fault,),
        invariants=("engine", "fifo", *inner.get(method, ("by_frames",))), stand_ins=_ARITHMETIC,
        package=package, macros=macros, search_depth=clocks + 8, patience=clocks,
    )  # fmt: skip


def _macros(cfg: Config) -> dict[str, int]:
    design = design_for(cfg)
    switches = {"IN_BLOCKS": design.in_blocks, "HAS_Q": design.table is not None}
    latency = timing_for(design).sharing.compensator
    return {"COMPENSATOR": latency} | {name: 1 for name, on in switches.items() if on}
