"""The parts of `make signoff` that fit a test run, and that each of them can fail."""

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
@pytest.mark.parametrize(
    ("name", "file", "old", "new"),
    [
        ("output", "common/fxmodel_round.sv", " || kept[0]", ""),
        ("core", "core/fxmodel_sequencer.sv", "bypassed ? '0 : held", "bypass ? '0 : held"),
    ],
    ids=["ties round down", "bypass acts in mid-frame"],
)
def test_a_proof_fails_on_a_fault(tmp_path, name, file, old, new):
    assert "fail" in proofs.check(PROOFS[name], edited_hdl(tmp_path, file, old, new)).lower()


def test_a_dense_sweep_at_the_real_widths(verilator):
    finding = sweeps.run(Config(), most_operands=1 << 17)
    assert finding.passed, finding.summary


def test_a_short_soak(verilator):
    finding = soak.run(Config(), samples=3_200_000)
    assert finding.passed, finding


@pytest.mark.parametrize("seed", [1, 2])
def test_a_random_configuration(seed, icarus, verilator):
    assert configurations.faults(seed) == []


def test_the_mutants_are_distinct_single_faults_of_every_kind():
    sample = mutants.sample(mutation.COUNT, mutation.SEED)
    assert len({(each.path, each.source()) for each in sample}) >= 200
    assert len({each.kind for each in sample}) == 7
    assert all(each.source() != each.path.read_text() for each in sample)
    assert set(mutation.EQUIVALENT) <= {each.name for each in sample}, "an explanation is stale"


def test_the_first_mutants_are_killed(icarus, verilator):
    targets = mutation.targets()
    for mutant in mutants.sample(2, mutation.SEED):
        assert mutation.fate(mutant, targets) == "killed", mutant.name
