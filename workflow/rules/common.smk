# Reads the config, refuses a bad one, and defines what the rules share.

import copy
import re
import sys

# A clone's library is used as it lies. A module fetched from the web needs it installed.
sys.path.insert(0, str(workflow.current_basedir.join("../../scripts")))
import isingchain

sys.path.pop(0)  # Snakemake would pass it on to every script

from isingchain.paper import costs
from isingchain.paper import about as messages
from isingchain.paper import plan
from isingchain.paper.plan import MODEL
from isingchain.pipeline.config.layers import flat, selected
from isingchain.storage.layout import TEXTS, WORKFLOW_ROOT
from isingchain.pipeline.opt_in import NOTHING, sources
from isingchain.pipeline.patches import reading
from isingchain.pipeline.start import checked_config, start

SETTINGS = checked_config(workflow, config, plan.check)
ALL_KEYS = flat(SETTINGS)
config = config | copy.deepcopy(SETTINGS)  # for rules of your own, which may change it
start(workflow, messages.heading(ALL_KEYS), messages.notices(ALL_KEYS), messages.closing)

CONDA = str(WORKFLOW_ROOT / "envs/environment.yaml")
workflow.source_path("../../scripts/snakemake_job.py")  # so that a fetched script can import it


def keys(*names):
    """The config keys and sections that a rule depends on. Its script sees no others."""
    return selected(SETTINGS, *names)


def csv_files(*names):
    return {name: f"results/{name}.csv" for name in names}
