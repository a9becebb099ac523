from isingchain.storage.csv_files import read_table
from isingchain.storage.layout import WORKFLOW_ROOT

FIGURE_REFERENCES = WORKFLOW_ROOT / "figures/reference"


def reference_tables(*names):
    return {name: read_table(WORKFLOW_ROOT / f"results/reference/{name}.csv") for name in names}
