"""How the solvers and the simulation get compiled, and run on several cores. No physics.

compiling      How is a kernel compiled and cached?
instructions   How does numba learn an instruction that it lacks?
parallel       How do threads share work, report progress and stop?
"""
