from isingchain.storage.layout import PACKAGE
from isingchain.storage.sources import logic_digest, with_imports

CODE = "def f(x, n=0):\n    return f'{x:.{n}f} sweeps' if x else [None, 1.0]\n"


def digest(tmp_path, text):
    file = tmp_path / f"{len(list(tmp_path.iterdir()))}.py"
    file.write_text(text)
    return logic_digest([file])


def test_only_what_runs_counts_as_logic(tmp_path):
    reworded = CODE.replace("(x, n=0):", '(x: float,\n n=0) -> str:  # why\n    """What."""')
    assert digest(tmp_path, reworded) == digest(tmp_path, CODE)
    for old, new in (("1.0", "1"), ("n=0", "n=1"), ("sweeps", "sweep"), ("None, ", "")):
        assert digest(tmp_path, CODE.replace(old, new)) != digest(tmp_path, CODE)


def test_every_kind_of_import_is_followed(tmp_path):
    (tmp_path / "helper.py").write_text("def f():\n    import isingchain.exact.moves")
    (tmp_path / "relative.py").write_text("from . import helper")
    (tmp_path / "public.py").write_text("from isingchain import rate_function")
    assert PACKAGE / "model/chain.py" in with_imports(tmp_path / "relative.py")
    assert PACKAGE / "exact/stationary/matrix_product.py" not in with_imports(
        tmp_path / "relative.py"
    )
    assert PACKAGE / "exact/large_deviation/rate_function.py" in with_imports(
        tmp_path / "public.py"
    )
