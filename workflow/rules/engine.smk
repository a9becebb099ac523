add_topic("engine")


rule derive_efficiency:
    """The efficiency at maximum power, as a series and as a curve."""
    output:
        **csv_files("efficiency_series", "efficiency_curve"),
    log:
        "logs/derive_efficiency.log",
    localrule: True
    conda:
        CONDA
    params:
        config=keys("efficiency"),
        rerun_on=sources("derive_efficiency.py"),
    script:
        "../../scripts/derive_efficiency.py"


rule bound_engine:
    """The engine's power, efficiency and constancy, beside the bound on all three."""
    output:
        **csv_files("uncertainty_relation"),
    log:
        "logs/bound_engine.log",
    localrule: True
    conda:
        CONDA
    params:
        rerun_on=sources("bound_engine.py"),
    script:
        "../../scripts/bound_engine.py"
