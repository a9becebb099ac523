# The parameters of a build. Any key may be left out, and then has the value shown here.

# The number of steps of a walk.
steps: 20

# How many walks are simulated.
walks: 1e5

# The seed of all random numbers.
seed: 1
