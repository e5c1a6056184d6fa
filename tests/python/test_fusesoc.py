"""The FuseSoC core of an RTL folder."""

import subprocess
import sys
from pathlib import Path


def lint() -> subprocess.CompletedProcess[str]:
    line = [sys.executable, "-m", "fusesoc.main", "--cores-root", "rtl", "run", "--clean", "--target", "lint"]
    return subprocess.run([*line, "dmbp:ldpc:decoder"], stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)


def test_the_lint_target_runs_with_no_warning_and_can_fail(built: Path) -> None:
    subprocess.run([built / "dmbp", "rtl", "--code", "array:3:2", "--out", "rtl"], check=True)
    clean = lint()
    assert clean.returncode == 0 and "deprecated" not in clean.stdout.lower(), clean.stdout

    source = Path("rtl/dmbp_reply.sv")
    source.write_text(source.read_text().replace("endmodule", "wire idle;\nendmodule"))
    faulty = lint()
    assert faulty.returncode != 0 and "UNUSED" in faulty.stdout, faulty.stdout
