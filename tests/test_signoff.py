"""The parts of `make signoff` that fit a test run."""

import pytest

from fxmodel import Config
from signoff import configurations, mutants, mutation, proofs, soak, sweeps
from tests.helpers import edited_hdl

PROOFS = {proof.name: proof for proof in proofs.proofs_for(Config())}
with_yosys = pytest.mark.xdist_group("yosys")


@with_yosys
@pytest.mark.parametrize("name", ["downconverter", "projected", "output", "reciprocal"])
def test_a_proof_holds_and_reaches_its_covers(name):
    assert proofs.check(PROOFS[name]) is None


@with_yosys
def test_a_proof_fails_when_ties_round_down(tmp_path):
    hdl = edited_hdl(tmp_path, "common/fxmodel_round.sv", " || kept[0]", "")
    assert "ties_go_to_even" in proofs.check(PROOFS["output"], hdl)


def test_a_dense_sweep_at_the_real_widths(verilator):
    finding = sweeps.run(Config(), most_operands=1 << 17)
    assert finding.passed, finding.summary


def test_a_short_soak(verilator):
    finding = soak.run(Config(), samples=3_200_000)
    assert finding.passed, finding


@pytest.mark.parametrize("seed", [2, 7])
def test_a_random_configuration(seed, icarus, verilator):
    assert configurations.faults(seed) == []


def test_the_mutants_are_distinct_single_faults_of_every_kind():
    sample = mutants.sample(mutation.COUNT, mutation.SEED)
    assert len({(each.path, each.source()) for each in sample}) >= 200
    assert len({each.kind for each in sample}) == 7
    assert all(each.source() != each.path.read_text() for each in sample)
    assert set(mutation.EQUIVALENT) <= {each.name for each in sample}, "an explanation is stale"


def test_faults_in_the_queue_are_killed(icarus, verilator):
    sample = mutants.sample(mutation.COUNT, mutation.SEED)
    first, second, *_ = (each for each in sample if each.path.stem == "fxmodel_fifo")
    assert {mutation.fate(each, mutation.targets()) for each in (first, second)} == {"killed"}
