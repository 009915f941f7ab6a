"""The paper's study: algorithms run on instances with several seeds, then compared."""

from shoptwin.studies.experiment.study import experiment

__all__ = ["experiment"]
