"""Everything that touches Snakemake: reruns, the console, Slurm, and how a script is started."""
