rule refresh_references:
    """Replaces results/reference and figures/reference with this build."""
    input:
        rules.verify_claims.output,
        manifest=rules.write_manifest.output.manifest,
    log:
        "logs/refresh_references.log",
    localrule: True
    conda:
        CONDA
    params:
        rerun_on=sources("refresh_references.py"),
    script:
        "../../scripts/refresh_references.py"
