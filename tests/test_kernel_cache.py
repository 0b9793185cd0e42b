import subprocess
import sys

KERNEL = """
import numba
from callee import factor
from haulplan.kernel_cache import cached_by_folder

@numba.njit(cache=True)
@cached_by_folder
def scaled(number):
    return factor() * number

print(scaled(10), len(scaled.stats.cache_hits))
"""


def test_a_kernel_is_compiled_again_only_after_the_file_that_it_calls_changes(tmp_path):
    (tmp_path / "kernel.py").write_text(KERNEL)

    def run_with(factor):
        (tmp_path / "callee.py").write_text(f"import numba\nfactor = numba.njit(lambda: {factor})")
        return subprocess.check_output([sys.executable, "-B", tmp_path / "kernel.py"], text=True)

    assert [run_with(factor).split() for factor in (2, 2, 3)] == [
        ["20", "0"],
        ["20", "1"],
        ["30", "0"],
    ]
