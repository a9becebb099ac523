rule check_claims:
    """A verdict on each claim of the paper."""
    input:
        **csv_files(
            "entropy_simulated",
            "entropy_exact",
            "long_chain_entropy",
            "long_chain_tails",
            "transport",
            "profile",
            "efficiency_series",
            "energy_distribution",
            "energy_simulated",
        ),
    output:
        **csv_files("goodness_of_fit"),
        claims=report("results/claims.csv", caption="../report/claims.rst", category="Claims"),
    log:
        "logs/check_claims.log",
    priority: 1
    localrule: True
    conda:
        CONDA
    params:
        config=ENSEMBLE_KEYS | LONG_CHAIN_KEYS | keys("energy"),
        rerun_on=sources("check_claims.py"),
    script:
        "../../scripts/check_claims.py"


rule verify_claims:
    """Fails on a failed claim. It comes last, so that the table and the report are there to read."""
    input:
        **csv_files("claims"),
        report="results/report.html",
        manifest="results/manifest.json",
    output:
        summary="results/claims_summary.txt",
    log:
        "logs/verify_claims.log",
    localrule: True
    conda:
        CONDA
    params:
        rerun_on=sources("verify_claims.py"),
    script:
        "../../scripts/verify_claims.py"
