"""The proofs, each with planted faults that it must catch."""

from functools import partial

from fxmodel.config import Config
from fxmodel.design import design_for
from signoff.cache import Cache
from signoff.common import Finding, in_parallel
from signoff.crossing_proof import crossing_proof
from signoff.prover import Fault, Proof, catches, holds
from signoff.stream_proofs import stream_proofs

# The solver's time climbs steeply from here. signoff.sweeps covers the real widths.
SMALL_FRACTION = 14

_BUS_FAULTS = (
    Fault("WSTRB ignored", "axi_lite", "{s_axil_wstrb,", "{4'hf,", "obeys_the_strobes"),
    Fault("WVALID ignored", "axi_lite", "&& !w_free &&", "&&", "waits_for_address_and_data"),
    Fault("BREADY ignored", "axi_lite", "!s_axil_bready", "1'b0", "b_waits"),
    Fault("RREADY ignored", "axi_lite", "!s_axil_rready", "1'b0", "r_waits"),
    Fault("ready during reset", "axi_lite", "rst ? '0 : ", "", "takes_nothing_in_reset"),
    Fault("SLVERR", "axi_lite", "OKAY = 2'b00", "OKAY = 2'b10", "always_okay"),
)
_TIES_GO_DOWN = Fault("ties rounded down", "round", " || kept[0]", "", "ties_go_to_even")


def proofs_for(cfg: Config) -> list[Proof]:
    formats = design_for(cfg).formats
    claim = (
        "whatever the manager does, each access happens once with its own address, data and "
        "strobes, and its OKAY comes within 4 clocks and waits for ready; nothing is taken "
        "during reset"
    )
    listed = [Proof("AXI4-Lite", claim, cfg, "axi_lite", "prove", 8, _BUS_FAULTS, search_depth=10)]
    for name, source, target in (
        ("projected", formats.mac, formats.projected),
        ("output", formats.correction, formats.output),
    ):
        shift = source.fraction - target.fraction
        words = {"IN_BITS": source.bits, "SHIFT": shift, "OUT_BITS": target.bits}
        claim = f"rounds to nearest even and saturates, from {source.bits} bits to {target.bits}"
        faults = (_TIES_GO_DOWN,) if shift > 0 else ()
        listed.append(
            Proof(name, claim, cfg, "narrow", "prove", 4, faults, ("round",), parameters=words)
        )
    claim = f"the nearest result for any operand of {SMALL_FRACTION} fraction bits, from any state"
    for top, words in (
        ("square_root", {"FRACTION": SMALL_FRACTION}),
        ("reciprocal", {"IN_FRACTION": SMALL_FRACTION, "BITS": SMALL_FRACTION + 1}),
    ):
        faults = (Fault("a truncated result", top, "(digits[0])", "(1'b0)", "is_nearest"),)
        listed.append(
            Proof(top, claim, cfg, top, "bmc", SMALL_FRACTION + 8, faults, parameters=words)
        )
    return [*listed, _look_ahead(), crossing_proof(), *stream_proofs()]


def _look_ahead() -> Proof:
    claim = "each update gets one answer, and each estimate one update; tlast leaves none waiting"
    faults = (
        Fault("no release at tlast", "look_ahead", "(drains ? left : '0)", "'0", "one_answer_each"),
        Fault(
            "a dismissal awaited", "look_ahead", "2:0], due}", "2:0], 1'b1}", "one_estimate_each"
        ),
    )
    cfg = Config().replace(estimator={"method": "weighted", "track": True})
    return Proof(
        "look-ahead", claim, cfg, "look_ahead", "prove", 8, faults, parameters={"UPDATES": 8},
        search_depth=14,
    )  # fmt: skip


def faults_of(proof: Proof, cache: Cache) -> list[str]:
    escaped = (each for fault in proof.faults for each in catches(proof, fault, cache))
    return holds(proof, cache) or list(escaped)


def run(cfg: Config, cache: Cache) -> Finding:
    proofs = proofs_for(cfg)
    failures = in_parallel(partial(faults_of, cache=cache), proofs, "Proving")
    details = [
        f"- `{proof.name}` ({'induction' if proof.mode == 'prove' else 'one operation'}): "
        f"{proof.claim}. Planted: {'; '.join(fault.name for fault in proof.faults) or 'nothing'}."
        + "".join(f" **FAILED**: {each}" for each in failed)
        for proof, failed in zip(proofs, failures, strict=True)
    ]
    details.append(
        "- The proofs of the ports, of order and of progress take small designs of their own, "
        'with `frame.tlast = "end"` and no tracking, whatever the configuration.'
    )
    summary = (
        f"{failures.count([])} of {len(proofs)} hold, reach their covers and catch their planted "
        f"faults, which are {sum(len(proof.faults) for proof in proofs)} in all"
    )
    return Finding(not any(failures), summary, details)
