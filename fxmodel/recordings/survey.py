"""What one pass over a recording shows."""

from fxmodel.recordings.recording import Survey, survey

__all__ = ["Survey", "survey"]
