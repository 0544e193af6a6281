"""Compile the Cython kernels. Everything else about the package is in pyproject.toml."""

import gc
import os
import re
from pathlib import Path

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

CORES = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
# One copy of Cython's memoryview code serves all kernels, which halves the time to build them.
SHARED = "gfatools_sb._cython"
DIRECTIVES = {
    "language_level": 3,
    "boundscheck": False,
    "wraparound": False,
    "initializedcheck": False,
    "cdivision": True,
    # No kernel is inspected or pickled, so the code for that is left out.
    "binding": False,
    "auto_pickle": False,
    "emit_code_comments": False,
}
# No -march flag: a wheel must run on any processor of its platform.
FLAGS = [] if "CFLAGS" in os.environ else ["-O2", "-ftree-vectorize", "-g0", "-pipe"]

GCC_ONLY = "#if defined(__GNUC__) && !defined(__clang__)\n{}\n#endif\n"
ARGUMENT_PARSER = re.compile(r"^static (?:PyObject \*|int )__pyx_pw_", re.MULTILINE)
END_OF_OUR_CODE = "/* #### Code section: module_exttypes ### */"


def optimise_kernels_only(source):
    """Tell GCC not to optimise what Cython adds to parse arguments and to set a module up.

    That is most of the C, and it runs once a call. Optimising it doubles the time to compile.
    """
    code = source.read_text()
    if END_OF_OUR_CODE in code:
        off_for_one = GCC_ONLY.format('__attribute__((optimize("O0")))')
        code = ARGUMENT_PARSER.sub(lambda start: off_for_one + start[0], code)
        off_from_here = GCC_ONLY.format('#pragma GCC optimize("O0")')
        source.write_text(code.replace(END_OF_OUR_CODE, off_from_here))


class BuildKernels(build_ext):
    """Run Cython and then the C compiler, each on all cores."""

    def build_extensions(self):
        from Cython.Build import cythonize

        gc.disable()  # Cython would spend a quarter of its time collecting next to nothing
        translated = cythonize(
            self.extensions,
            build_dir="build",
            nthreads=CORES,
            shared_utility_qualified_name=SHARED,
            compiler_directives=DIRECTIVES,
        )
        sources = {extension.name: extension.sources for extension in translated}
        for extension in self.extensions:
            extension.sources = sources[extension.name]
            optimise_kernels_only(Path(extension.sources[0]))
        # The largest go first, so that no core is left with one at the end.
        self.extensions.sort(key=lambda extension: -os.path.getsize(extension.sources[0]))
        self.parallel = CORES
        super().build_extensions()


def extensions():
    sources = {
        ".".join(path.with_suffix("").parts): path.as_posix()
        for path in sorted(Path("gfatools_sb").rglob("*.pyx"))
    }
    sources[SHARED] = "gfatools_sb/_cython.c"  # Cython writes it
    return [Extension(name, [path], extra_compile_args=FLAGS) for name, path in sources.items()]


if __name__ == "__main__":  # on macOS, Cython's worker processes import this file
    setup(ext_modules=extensions(), cmdclass={"build_ext": BuildKernels})
