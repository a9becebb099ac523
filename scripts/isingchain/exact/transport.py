"""Where a pickle of release 2 looks for `Engine`. The code is in `stationary/transport.py`."""

from isingchain.exact.stationary.transport import Engine as Engine
