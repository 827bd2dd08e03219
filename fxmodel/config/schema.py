"""The whole configuration, and the rules that tie its sections together."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, fields, replace
from itertools import pairwise
from math import gcd
from typing import Any

from fxmodel.config.checks import reject_unknown
from fxmodel.config.downconverter import Downconverter
from fxmodel.config.equaliser import Equaliser
from fxmodel.config.link import Link
from fxmodel.config.methods import BLOCK_METHODS, METHODS, Method
from fxmodel.config.sections import Estimator, Frame, Hardware, Training, Widths
from fxmodel.errors import FxmodelError

FORMAT_VERSION = 1


@dataclass(frozen=True)
class Config:
    """Every parameter of the core and of the simulated link. The defaults are the paper's."""

    frame: Frame = field(default_factory=Frame)
    training: Training = field(default_factory=Training)
    estimator: Estimator = field(default_factory=Estimator)
    widths: Widths = field(default_factory=Widths)
    downconverter: Downconverter = field(default_factory=Downconverter)
    link: Link = field(default_factory=Link)
    equaliser: Equaliser = field(default_factory=Equaliser)
    hardware: Hardware = field(default_factory=Hardware)

    def __post_init__(self) -> None:
        for entry in fields(self):
            if type(getattr(self, entry.name)) is not entry.default_factory:
                raise FxmodelError(
                    f"{entry.name} cannot be set here: write Config().replace({entry.name}={{...}})"
                )
        _check_sequence(self.frame, self.training)
        _check_layout(self.frame, self.training)
        if self.estimator.track and not self.method.in_blocks:
            raise FxmodelError(
                f"estimator.track compares blocks, and {self.method.name} has none: set "
                f"estimator.method to {' or '.join(BLOCK_METHODS)}, or leave track out"
            )

    @property
    def method(self) -> Method:
        return METHODS[self.estimator.method]

    def replace(self, **sections: Mapping[str, Any]) -> "Config":
        """A copy with some keys changed, as in `cfg.replace(widths={"input": 12})`."""
        changed = {entry.name: getattr(self, entry.name) for entry in fields(self)}
        reject_unknown(sections, changed, "at the top level, where only sections belong")
        for name, keys in sections.items():
            if not isinstance(keys, Mapping):
                raise FxmodelError(f"{name} must be a section: write [{name}] above its keys")
            current = vars(changed[name])
            reject_unknown(keys, current, f"in [{name}]")
            changed[name] = type(changed[name])(**{**current, **keys})
        samples = changed["training"].samples
        if sections.get("training", {}).get("samples") is not None and (
            "training_length" not in sections.get("frame", {})
        ):
            changed["frame"] = replace(changed["frame"], training_length=len(samples))
        # These keys follow the method, unless they are given too.
        method = METHODS[changed["estimator"].method]
        following: dict[str, Any] = {"track": self.estimator.track and method.in_blocks}
        if self.estimator.memory == self.method.default_memory:
            following["memory"] = method.default_memory
        changed["estimator"] = replace(
            changed["estimator"],
            **{key: following[key] for key in following.keys() - sections.get("estimator", {})},
        )
        return Config(**changed)


def to_tables(cfg: Config) -> dict[str, Any]:
    """The configuration as it is stored: complete, so that later defaults cannot change it."""
    sections = {
        name: {key: value for key, value in section.items() if value is not None}
        for name, section in asdict(cfg).items()
    }
    return {"version": FORMAT_VERSION, **sections}


def from_tables(tables: Mapping[str, Any]) -> Config:
    sections = dict(tables)
    version = sections.pop("version", FORMAT_VERSION)
    if version != FORMAT_VERSION or isinstance(version, bool):
        raise FxmodelError(
            f"version is {version!r}, and this fxmodel reads version {FORMAT_VERSION}: "
            "upgrade fxmodel, or correct the number"
        )
    return Config().replace(**sections)


def _check_sequence(frame: Frame, training: Training) -> None:
    length = frame.training_length
    if training.samples is None:
        if training.root >= length or gcd(training.root, length) != 1:
            raise FxmodelError(
                f"training.root = {training.root} gives no Zadoff-Chu sequence of length {length}: "
                "choose a root below the length that shares no factor with it"
            )
    elif len(training.samples) != length:
        raise FxmodelError(
            f"frame.training_length is {length} but the training has {len(training.samples)} "
            "samples: correct training_length, or leave it out"
        )
    elif not any(i or q for i, q in training.samples):
        raise FxmodelError("the training is all zeros: give the sequence that is transmitted")


def _check_layout(frame: Frame, training: Training) -> None:
    length, positions = frame.training_length, training.positions
    if length % training.segments:
        raise FxmodelError(
            f"training.segments = {training.segments} does not divide the training's {length} "
            "samples: choose a number that does"
        )
    if positions is None:
        return
    if len(positions) != length:
        raise FxmodelError(
            f"training.positions lists {len(positions)} bins for {length} pilots: "
            "list one bin a pilot, and set frame.training_length to their number"
        )
    if any(later <= earlier for earlier, later in pairwise(positions)):
        raise FxmodelError("training.positions must rise: list each bin once, lowest first")
    if positions[-1] >= frame.length:
        raise FxmodelError(
            f"training.positions reaches bin {positions[-1]} of a {frame.length}-bin symbol: "
            "set frame.data_length to the number of bins that are not pilots"
        )
    if training.taps != 1:
        raise FxmodelError(
            "training.taps shifts a training in time, so it cannot go with training.positions: "
            "use segments and slopes to follow a frequency-selective channel"
        )
