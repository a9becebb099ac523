from isingchain.paper.plan import MODEL

add_topic("energy")


rule solve_energy:
    """The exact p(E), and the error of its canonical fit."""
    output:
        **csv_files("energy_distribution", "effective_temperature"),
    log:
        "logs/solve_energy.log",
    localrule: True
    conda:
        CONDA
    params:
        config=keys(*MODEL, "energy"),
        rerun_on=sources("solve_energy.py"),
    script:
        "../../scripts/solve_energy.py"


rule simulate_energy:
    """p(E) from long runs of the dynamics."""
    output:
        **csv_files("energy_simulated"),
    log:
        "logs/simulate_energy.log",
    localrule: True
    conda:
        CONDA
    params:
        config=keys(*MODEL, "energy", "seed"),
        rerun_on=sources("simulate_energy.py"),
    script:
        "../../scripts/simulate_energy.py"
