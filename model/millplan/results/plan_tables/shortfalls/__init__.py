"""Why a plan sells less than is wanted, worked out from its marginal values."""
