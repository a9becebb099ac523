"""Simulations on disk. A shard is one file with the results of a range of trajectories.

histogram   `simulate_entropy`
tails       `entropy_tails`
store       How do those two keep their work, and carry on?
files       What does a shard hold, and how is it read and written?
plan        Where do shards lie, and which ones are still needed?
merge       How are they added up, and which are refused?
streams     Does the present code give the same counts as the code behind a stored shard?
"""
