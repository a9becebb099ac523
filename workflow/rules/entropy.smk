EXACT_LAWS = [] if plan.why_no_exact_law(ALL_KEYS) else SETTINGS["T2"]
EXACT_COST = costs.exact_entropy(SETTINGS["spins"], SETTINGS["sweeps"])


rule solve_entropy:
    """The exact P(ΔS) at one T2."""
    output:
        law="results/exact/T2={T2}.csv",
    log:
        "logs/solve_entropy/T2={T2}.log",
    wildcard_constraints:
        T2="|".join(re.escape(str(T2)) for T2 in SETTINGS["T2"]),
    localrule: EXACT_COST.small
    conda:
        CONDA
    resources:
        **costs.resources(EXACT_COST),
        shortened_by="exact.cost_limit",
    params:
        config=keys(*MODEL, "spins", "sweeps", "bin_width"),
        T2=lambda wildcards: float(wildcards.T2),
        rerun_on=sources("solve_entropy.py"),
    script:
        "../../scripts/solve_entropy.py"


rule collect_entropy:
    """One table of the exact laws, which is empty past the cost limit."""
    input:
        laws=expand(rules.solve_entropy.output.law, T2=EXACT_LAWS),
    output:
        **csv_files("entropy_exact"),
    log:
        "logs/collect_entropy.log",
    localrule: True
    conda:
        CONDA
    params:
        config=keys("T2", "spins", "sweeps", "exact"),
        rerun_on=sources("collect_entropy.py"),
    script:
        "../../scripts/collect_entropy.py"


rule explain_peaks:
    """P(ΔS) split by how far a trajectory ends from its start."""
    output:
        **csv_files("peaks", "peak_weights", "bond_forces"),
    log:
        "logs/explain_peaks.log",
    localrule: True
    conda:
        CONDA
    params:
        config=keys(*MODEL, "findings"),
        rerun_on=sources("explain_peaks.py"),
    script:
        "../../scripts/explain_peaks.py"


rule explain_reservoir_theorem:
    """When ΔS_bath alone obeys the theorem."""
    output:
        **csv_files("reservoir_entropy_exact", "entropy_variances"),
    log:
        "logs/explain_reservoir_theorem.log",
    localrule: True
    conda:
        CONDA
    params:
        config=keys(*MODEL, "findings"),
        rerun_on=sources("explain_reservoir_theorem.py"),
    script:
        "../../scripts/explain_reservoir_theorem.py"


rule record_trajectories:
    """A typical trajectory, and the one among many that lowers the entropy most."""
    output:
        **csv_files("example_trajectories"),
    log:
        "logs/record_trajectories.log",
    localrule: True
    conda:
        CONDA
    params:
        config=keys(*MODEL, "findings", "seed"),
        rerun_on=sources("record_trajectories.py"),
    script:
        "../../scripts/record_trajectories.py"
