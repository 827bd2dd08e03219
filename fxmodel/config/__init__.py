"""The one source of every parameter and word length."""

from fxmodel.config.schema import Config

__all__ = ["Config"]
