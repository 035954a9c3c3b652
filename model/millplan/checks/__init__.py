"""Checks of the data: errors, which stop a solve, and in `warnings` what is probably not meant."""
