"""Runs a study's tasks on local cores or a Dask cluster, and saves each result as it ends."""

from shoptwin.studies.runner.runner import Runner, Running, StudyStatus
from shoptwin.studies.runner.task import Task

__all__ = ["Runner", "Running", "StudyStatus", "Task"]
