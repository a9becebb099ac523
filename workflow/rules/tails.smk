rule sample_tails:
    """Samples one range of rounds of the long chain's tails."""
    output:
        shard=update("results/shards/{run}/{start}-{stop}.json"),
    log:
        "logs/sample_tails/{run}/{start}-{stop}.log",
    wildcard_constraints:
        run="|".join(map(re.escape, TAILS)) or "none",
        start=r"\d+",
        stop=r"\d+",
    priority: 2
    conda:
        CONDA
    resources:
        **costs.resources(tails_cost),
        shortened_by="tails.trajectories",
    params:
        fields=lambda wildcards: to_fields(TAILS[wildcards.run].ensemble),
        smallest=lambda wildcards: TAILS[wildcards.run].smallest,
        stream=lambda wildcards: stream_name(TAILS[wildcards.run]),
        rounds=numbers_of,
        rerun_on=NOTHING,
    script:
        "../../scripts/sample_tails.py"


rule merge_tails:
    """Averages the rounds, and leaves out the bins that cannot be trusted."""
    input:
        shards=shard_paths(TAILS.values(), ROUNDS, ROUNDS_IN_A_SHARD),
    output:
        **csv_files("long_chain_tails"),
    log:
        "logs/merge_tails.log",
    priority: 1
    localrule: True
    conda:
        CONDA
    params:
        config=TAIL_KEYS,
        streams=[stream_name(each) for each in TAILS.values()],
        rerun_on=sources("merge_tails.py"),
    script:
        "../../scripts/merge_tails.py"
