from isingchain.storage.commit import commit_of

# This file comes after every rule that makes a table.
TABLES = reading.tables_made(workflow)
PARAMETERS = {key: value for key, value in SETTINGS.items() if key != "shard_size"}


rule write_report:
    """The article to read, and the headline numbers as LaTeX macros."""
    input:
        **TABLES,
        **{figure.name: f"figures/{figure.name}.png" for figure in FIGURES},
    output:
        page="results/report.html",
        macros="results/numbers.tex",
    log:
        "logs/write_report.log",
    localrule: True
    conda:
        CONDA
    params:
        config=keys(*PARAMETERS),
        rerun_on=sources("write_report.py", *TEXTS.glob("*.*")),
    script:
        "../../scripts/write_report.py"


rule write_manifest:
    """Parameters, versions, commit and checksums."""
    input:
        files=[
            *rules.write_report.input,
            *rules.write_report.output,
            *(f"figures/{figure.name}.pdf" for figure in FIGURES),
            rules.solve_stationary_state.output.arrays,
        ],
    output:
        manifest="results/manifest.json",
    log:
        "logs/write_manifest.log",
    localrule: True
    conda:
        CONDA
    params:
        parameters=PARAMETERS,
        commit=commit_of(WORKFLOW_ROOT),
        figure_settings=FIGURE_SETTINGS,
        keys_behind={name: reading.keys_behind(workflow, path) for name, path in TABLES.items()},
        rerun_on=sources("write_manifest.py"),
    script:
        "../../scripts/write_manifest.py"
