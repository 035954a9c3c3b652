"""Warnings about data that is valid and probably not meant."""

from millplan.checks.warnings.idle import Flows

__all__ = ["Flows"]
