"""The top of the help: the usual round of work, and how to read a cell."""

INTRODUCTION = """\
# Start here
a         Add periods, then materials, facilities and activities
I         Or import them from a workbook or CSV files
s         Solve. 7 shows the plan, and Tab the rest of it
6 a       Add a contract, a cap, safety stock or a new line
M         Show more: a shelf life is then under a material's Details
L         Write a report
)         Roll the plan forward, when a period is over
#         On a price or a demand: make three futures. Q hedges them
:         Search all commands by a word
Arrows move, and ← → cross between a list and its numbers. Type over a number to change it. \
On a number a digit types, so press Esc before a screen's digit.

# Reading a cell
every     Holds in each period that has no value of its own
bright    Typed here. A dim value is inherited
- inf     Blank; no limit
* _ !     In the plan: at its maximum; at its minimum; beyond its limit
=         Committed
↑ ↓ +120  Changed by the last solve
The lines under the grid have the exact figure."""
