"""What refine does to each feature when it splits a period into parts."""
