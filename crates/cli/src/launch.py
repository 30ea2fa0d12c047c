"""Where `kindling run` starts Python: `launch.py (file | module) TARGET [ARGS...]`.

Any Python, however old, must be able to read this file as far as the check of its version.
"""

import os
import sys

if sys.version_info < (3, 10):  # noqa: UP036
    sys.stderr.write("error: Kindling needs Python 3.10 or later, and " + sys.executable)
    sys.stderr.write(" is " + sys.version.split()[0] + ". Set KINDLING_PYTHON to a newer one.\n")
    sys.exit(2)

from kindling import runner

run = runner.run_module if sys.argv[1] == "module" else runner.run_file
target, args = sys.argv[2], sys.argv[3:]
# They are taken away, so that a `kindling run` inside the program writes no report.
template = os.environ.pop("_KINDLING_REPORT_TEMPLATE", None)
if template:
    from kindling.report import run_reported

    out = os.environ.pop("_KINDLING_REPORT")
    sys.exit(run_reported(lambda: run(target, args), target, template, out))
sys.exit(run(target, args))
