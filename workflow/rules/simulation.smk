rule simulate_shard:
    """Simulates one range of trajectories of one ensemble."""
    output:
        shard=update("results/shards/{run}/{start}-{stop}.json"),
    log:
        "logs/simulate_shard/{run}/{start}-{stop}.log",
    wildcard_constraints:
        run="|".join(map(re.escape, ENSEMBLES)),
        start=r"\d+",
        stop=r"\d+",
    priority: 2
    conda:
        CONDA
    resources:
        **costs.resources(shard_cost),
        shortened_by=size_key,
    params:
        fields=lambda wildcards: to_fields(ENSEMBLES[wildcards.run]),
        stream=lambda wildcards: stream_name(ENSEMBLES[wildcards.run]),
        trajectories=numbers_of,
        rerun_on=NOTHING,
    script:
        "../../scripts/simulate_shard.py"


rule merge_shards:
    """Adds up the shards of every T2."""
    input:
        shards=shard_paths(MAIN_ENSEMBLES, SETTINGS["trajectories"]),
    output:
        entropy="results/entropy_simulated.csv",
        reservoir_entropy="results/reservoir_entropy_simulated.csv",
        exchange="results/exchange_simulated.csv",
        excited="results/excited_simulated.csv",
    log:
        "logs/merge_shards.log",
    priority: 1
    localrule: True
    conda:
        CONDA
    params:
        config=ENSEMBLE_KEYS,
        streams=[stream_name(each) for each in MAIN_ENSEMBLES],
        rerun_on=sources("merge_shards.py"),
    script:
        "../../scripts/merge_shards.py"


rule merge_long_chain:
    """Adds up the shards of the long chain."""
    input:
        shards=shard_paths([LONG_CHAIN], SETTINGS["long_chain"]["trajectories"]),
    output:
        entropy="results/long_chain_entropy.csv",
        reservoir_entropy="results/long_chain_reservoir_entropy.csv",
    log:
        "logs/merge_long_chain.log",
    priority: 1
    localrule: True
    conda:
        CONDA
    params:
        config=LONG_CHAIN_KEYS,
        streams=[stream_name(LONG_CHAIN)],
        rerun_on=sources("merge_shards.py"),
    script:
        "../../scripts/merge_shards.py"
