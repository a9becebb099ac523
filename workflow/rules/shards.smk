# Which shards the build needs, for the rules of simulation.smk and entropy.smk.

from isingchain.model.ensemble import to_fields
from isingchain.model.tail_sums import rounds_for
from isingchain.paper import costs, plan
from isingchain.paper.plan import MODEL
from isingchain.shards.plan import file_name, finished_ranges, folder_name, shard_ranges
from isingchain.shards.streams import stream_name

ENSEMBLE_KEYS = keys(*MODEL, "T2", "spins", "sweeps", "bin_width", "seed", "trajectories")
LONG_CHAIN_KEYS = keys(*MODEL, "long_chain", "seed")
MAIN_ENSEMBLES = plan.ensembles(ENSEMBLE_KEYS)
LONG_CHAIN = plan.long_chain(LONG_CHAIN_KEYS)
ENSEMBLES = {folder_name(each, stream_name(each)): each for each in [*MAIN_ENSEMBLES, LONG_CHAIN]}


def size_key(wildcards):
    return (
        "trajectories" if ENSEMBLES[wildcards.run] in MAIN_ENSEMBLES else "long_chain.trajectories"
    )


def numbers_of(wildcards):
    return range(int(wildcards.start), int(wildcards.stop))


def shard_cost(wildcards):
    return costs.shard(ENSEMBLES[wildcards.run], len(numbers_of(wildcards)))


def shard_paths(runs, total, size=SETTINGS["shard_size"]):
    folders = [f"results/shards/{folder_name(each, stream_name(each))}" for each in runs]
    return [
        f"{folder}/{file_name(part)}"
        for folder in folders
        for part in shard_ranges(
            total, size, finished_ranges(reading.path_on_disk(workflow)(folder))
        )
    ]


TAIL_KEYS = keys(*MODEL, "long_chain.spins", "long_chain.sweeps", "long_chain.T2", "tails", "seed")
TAILS = {folder_name(each, stream_name(each)): each for each in plan.tails(TAIL_KEYS)}
ROUNDS = rounds_for(SETTINGS["tails"]["trajectories"])
ROUNDS_IN_A_SHARD = max(4, ROUNDS // 200)


def tails_cost(wildcards):
    return costs.tail_rounds(TAILS[wildcards.run], len(numbers_of(wildcards)))
