# Snakemake applies this to every run.
__use_yte__: true
__definitions__:
  - from snakemake.settings.types import SharedFSUsage
show-failed-logs: true
scheduler: greedy # the default solves a linear program before each job
# The source cache then goes to .snakemake/, and not to a home that may be read-only.
shared-fs-usage: ?[kind for kind in SharedFSUsage.choices() if kind not in ("none", "source-cache")]
