"""Exact laws of trajectories of a given duration.

propagation.py   What is the joint law of the state and the particle transfer? Start here.
cost.py          How far are its tails followed, and what does that cost?
entropy.py       What is P(ΔS)?
peaks.py         Why does P(ΔS) have peaks?
reservoirs.py    When does the reservoirs' share of ΔS obey the fluctuation theorem alone?
current.py       What is P(N, t)?
two_spins.py     What are P(N, t) and its generating functions for the paper's single site?
"""
