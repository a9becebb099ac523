import numpy as np
import pandas as pd

from isingchain.storage.csv_files import read_table, write_tables


def test_floats_read_back_to_the_same_bits(tmp_path):
    random = np.random.default_rng(1)
    numbers = random.random(5000) * 10.0 ** random.integers(-300, 300, 5000)
    write_tables({"table": tmp_path / "table.csv"}, table=pd.DataFrame({"x": numbers}))
    assert read_table(tmp_path / "table.csv")["x"].tolist() == numbers.tolist()
