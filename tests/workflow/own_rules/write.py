"""Adds a line about its job to each output."""

from pathlib import Path

snakemake = globals()["snakemake"]
inputs = [Path(file).read_text() if Path(file).is_file() else file for file in snakemake.input]
params = {name: value for name, value in snakemake.params.items() if name != "rerun_on"}
for output in map(Path, snakemake.output):
    if output.name == "folder":
        output.mkdir()
        output /= "inside"
    with open(output, "a") as file:
        print("first", inputs, params, snakemake.threads, file=file)
for log in snakemake.log:
    Path(log).write_text("logged")
