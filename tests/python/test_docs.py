"""The Python in the README and the docs."""

import re
import subprocess
import sys


def test_every_python_block_runs(root):
    count = 0
    for page in [root / "README.md", *root.glob("docs/*.md")]:
        names = {}
        for block in re.findall(r"^```python\n(.*?)^```", page.read_text(), re.DOTALL | re.MULTILINE):
            exec(compile(block, page, "exec"), names)
            count += 1
    assert count >= 4


def test_the_plot_example_draws(root, tmp_path):
    subprocess.run([sys.executable, root / "examples/plot_rescue.py", "plot.svg", "array:7:3"], check=True)
    assert "<svg" in (tmp_path / "plot.svg").read_text()
