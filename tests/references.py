import json

from isingchain.pipeline.config.layers import flat, load_config
from isingchain.storage.csv_files import read_table
from isingchain.storage.layout import WORKFLOW_ROOT

FIGURE_REFERENCES = WORKFLOW_ROOT / "figures/reference"
TABLE_REFERENCES = WORKFLOW_ROOT / "results/reference"
MANIFEST = json.loads((TABLE_REFERENCES / "manifest.json").read_text())
TOPICS = MANIFEST["topics"]
CONFIG = flat(load_config(MANIFEST["parameters"]))


def reference_tables(*names):
    """All of them, unless some are named."""
    names = names or [path.stem for path in TABLE_REFERENCES.glob("*.csv")]
    return {name: read_table(TABLE_REFERENCES / f"{name}.csv") for name in names}
