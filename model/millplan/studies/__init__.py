"""Work on whole plans and cases: compare, appraise, sweep, tornado, refine, roll and hedge."""
