"""What a script does that counts on having a Python to itself."""

import gc
import os
import sys

snakemake = globals()["snakemake"]
habit = snakemake.wildcards.habit
file = open(snakemake.output[0], "w")  # noqa: SIM115
if habit.startswith("figure"):
    import matplotlib.pyplot as plt

    plt.plot([0, 1])
    print(len(plt.gca().lines), file=file)
elif habit == "environment_of_script":
    print(sorted(os.environ.items()), gc.get_threshold(), sys.executable, file=file)
    print(
        [name for name in ("isingchain", "pandas") if name in sys.modules],
        [folder for folder in sys.path[1:] if folder.endswith("scripts")],
        file=file,
    )
else:
    print(habit, file=file)
if habit == "exit_0":
    sys.exit(0)
