"""Runs a study's calls on local cores or a Dask cluster, and saves each result as it ends."""

from shoptwin.studies.runner.call import Call
from shoptwin.studies.runner.runner import Runner, Running, StudyStatus

__all__ = ["Call", "Runner", "Running", "StudyStatus"]
