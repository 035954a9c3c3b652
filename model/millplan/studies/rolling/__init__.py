"""The steps of rolling a plan forward."""
