"""Tells cffi how to compile the engine into `wme_engine._c`."""

import os
import shlex
import subprocess
import sysconfig
import tempfile
from pathlib import Path

from cffi import FFI

ROOT = Path("csrc")


def compiler_accepts(flag: str) -> bool:
    """Whether a trivial file compiles with this flag and with the user's own."""
    compiler = shlex.split(os.environ.get("CC") or sysconfig.get_config_var("CC") or "cc")
    compiler += shlex.split(os.environ.get("CFLAGS", ""))
    with tempfile.TemporaryDirectory() as folder:
        source = Path(folder, "probe.c")
        source.write_text("int probe;\n", encoding="utf-8")  # ISO C forbids an empty file.
        command = [*compiler, flag, "-c", str(source), "-o", str(source.with_suffix(".o"))]
        try:
            return subprocess.run(command, capture_output=True).returncode == 0
        except OSError:
            return False  # The build itself will report that there is no compiler.


# Contraction is off so that every instruction set rounds alike and gives the same answers.
FLAGS = ["-std=c11", "-g0", "-ffp-contract=off", "-fno-trapping-math", "-fno-math-errno"]
# Python asks for wrapping signed arithmetic, which the engine never needs and which slows loops.
FLAGS.append("-fno-wrapv")
# With sanitizers, full optimisation takes longer to compile than it saves in the tests.
FLAGS.append("-O1" if "-fsanitize" in os.environ.get("CFLAGS", "") else "-O3")
# Intel's processors from Skylake to Comet Lake are slow on a jump that touches a 32-byte boundary.
# Only the GNU assembler for x86 knows this flag, which pads the code to avoid such jumps.
if compiler_accepts(ALIGN_JUMPS := "-Wa,-mbranches-within-32B-boundaries"):
    FLAGS.append(ALIGN_JUMPS)

builder = FFI()
header = (ROOT / "wme.h").read_text(encoding="utf-8").splitlines()
builder.cdef("\n".join(line for line in header if not line.startswith("#")))
builder.cdef('extern "Python" int python_monitor(void *, const wme_report *);')
builder.cdef('extern "Python" void python_log(void *, const char *);')
builder.set_source(
    "wme_engine._c",
    '#include "wme.h"',
    sources=sorted(path.as_posix() for path in ROOT.glob("*/*.c")),
    depends=sorted(path.as_posix() for path in ROOT.rglob("*.h")),
    include_dirs=[str(ROOT)],
    libraries=["m"],
    extra_compile_args=[*FLAGS, "-fvisibility=hidden", "-pthread"],
    extra_link_args=["-pthread"],
)
