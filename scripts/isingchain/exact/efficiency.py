"""Where a pickle of release 2 looks for `Optimum`. The code is in `stationary/efficiency.py`."""

from isingchain.exact.stationary.efficiency import Optimum as Optimum
