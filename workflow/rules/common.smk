# Reads the config, refuses a bad one, and defines what the rules share.

import copy
import re
import sys

# A clone's library is used as it lies. A module fetched from the web needs it installed.
sys.path.insert(0, str(workflow.current_basedir.join("../../scripts")))
import isingchain

sys.path.pop(0)  # Snakemake would pass it on to every script

from isingchain.paper import about
from isingchain.pipeline.config.layers import flat, selected
from isingchain.pipeline.opt_in import NOTHING, sources
from isingchain.pipeline.patches import reading
from isingchain.pipeline.start import checked_config, refusing, start, warn
from isingchain.pipeline.topics import Topics, files_of, functions_of, tables_for
from isingchain.storage.layout import PAPER, TEMPLATES, WORKFLOW_ROOT

SETTINGS = checked_config(workflow, config, about.check)
ALL_KEYS = flat(SETTINGS)
config = config | copy.deepcopy(SETTINGS)  # for rules of your own, which may change it
start(workflow, about.heading(ALL_KEYS), about.notices(ALL_KEYS))

PARAMETERS = {key: SETTINGS[key] for key in SETTINGS if key not in about.KEYS_WITHOUT_EFFECT}
TOPICS = Topics()
CONDA = str(WORKFLOW_ROOT / "envs/environment.yaml")
workflow.source_path("../../scripts/snakemake_job.py")  # so that a fetched script can import it


def keys(*names):
    """The config keys and sections that a rule depends on. Its script sees no others."""
    with refusing("Config error"):
        return selected(SETTINGS, *names)


def csv_files(*names):
    return {name: f"results/{name}.csv" for name in names}


def add_topic(name):
    """Adds the claims, figures and text in this folder of paper/ to the build."""
    with refusing("Topic error"):
        TOPICS.add(name)
