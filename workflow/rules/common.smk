# Reads the config, refuses a bad one, and defines what the rules share.

import re
import sys

# A clone's library is used as it lies. A module fetched from the web needs it installed.
sys.path.insert(0, workflow.current_basedir.join("../../scripts").get_path_or_uri(secret_free=True))

from isingchain.inputs import InputError
from isingchain.paper import costs, messages, plan
from isingchain.paper.plan import MODEL
from isingchain.pipeline.config.layers import flat, selected
from isingchain.pipeline.patches.collector import collect_garbage_rarely
from isingchain.pipeline.patches.console import install_console
from isingchain.pipeline.patches.interpreter import prepare_interpreter
from isingchain.pipeline.receipt import kept
from isingchain.pipeline.patches.reruns import rerun_by_receipts
from isingchain.pipeline.config.gathering import gather_config
from isingchain.pipeline.patches.sigterm import handle_sigterm_in_a_thread
from isingchain.pipeline.patches.slurm_status import watch_slurm_jobs
from isingchain.pipeline.sources import text_digest, with_imports
from isingchain.pipeline.patches.workers import run_scripts_in_workers
from isingchain.pipeline.layout import TEXTS, WORKFLOW_ROOT

try:
    config = gather_config(workflow)
    ALL_KEYS = flat(config)
    plan.check(ALL_KEYS)
except InputError as error:
    sys.exit(f"Config error. {error}")

collect_garbage_rarely()
prepare_interpreter()
run_scripts_in_workers(workflow)
watch_slurm_jobs()
handle_sigterm_in_a_thread()
install_console(workflow, messages.heading(ALL_KEYS), messages.notices(ALL_KEYS), messages.closing)

CONDA = str(WORKFLOW_ROOT / "envs/environment.yaml")
on_disk = workflow.modifier.modify_path  # puts the `prefix:` of a module before a path


def keys(*names):
    """The config keys and sections that a rule depends on. Its script sees no others."""
    return selected(config, *names)


def csv(*names):
    return {name: f"results/{name}.csv" for name in names}
