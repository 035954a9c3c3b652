"""Builders of pages and cells that several screens share."""
