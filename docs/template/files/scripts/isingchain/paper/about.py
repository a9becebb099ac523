"""What the pipeline needs to know about the paper as a whole."""

from isingchain.pipeline.config.layers import Config

MACRO_PREFIX = "Paper"  # in results/numbers.tex
SECTIONS = ["I"]  # the order of results/claims.csv
KEYS_WITHOUT_EFFECT: set[str] = set()  # on any result
# If only these keys differ from the references', a table is another sample of the same law.
SAMPLE_KEYS = {"seed", "walks"}


def check(config: Config) -> None:
    """Raise an `InputError` here for a config that the schema allows and the physics does not."""


def heading(config: Config) -> str:
    """The first line of a build."""
    return f"isingchain: {config['walks']:,} walks of {config['steps']:,} steps."


def notices(config: Config) -> list[str]:
    """What the user should know before a build."""
    return []


def numbers(config: Config) -> dict[str, float]:
    """The parameters, by the names of their macros."""
    return {"Steps": config["steps"], "Walks": config["walks"]}
