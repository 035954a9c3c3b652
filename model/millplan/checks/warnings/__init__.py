"""Warnings about data that is valid and probably not meant."""
