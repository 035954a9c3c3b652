"""From a program to an optimum: lexicographic objectives, and the MIP search."""
