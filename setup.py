"""Compiles the kernels. Everything else about the package is in pyproject.toml."""

import os
import re
import runpy
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from subprocess import CalledProcessError, check_call

import cython
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

units = runpy.run_path("enumerate/kernels/units.py")
checked = units["is_checked"]()

# Cython's own support code is built once, which halves the time. A kernel works only with the
# support code of the Cython that translated it, so the name holds that version.
SUPPORT = "enumerate.kernels._support_" + re.sub(r"\W", "_", cython.__version__)
if checked:
    SUPPORT += "_checked"
DIRECTIVES = (
    "language_level=3,infer_types=True,cdivision=True,wraparound=False,binding=False,"
    f"auto_pickle=False,boundscheck={checked},initializedcheck={checked},"
    # Kernels change no state of their modules, and threads share no object that still changes.
    "freethreading_compatible=True"
)
# A fused multiply-add would round differently from Python, and from other processors.
FLAGS = ["-fwrapv", "-ffp-contract=off"]
FLAGS += ["-O1", "-g", "-fsanitize=address"] if checked else ["-O3", "-g0"]


class BuildKernels(build_ext):
    def build_extensions(self):
        Path(self.build_temp).mkdir(parents=True, exist_ok=True)
        with ThreadPoolExecutor(os.cpu_count()) as pool:
            list(pool.map(self.build_kernel, self.extensions))

    def build_kernel(self, extension):
        code = Path(self.build_temp, extension.name.rpartition(".")[2] + ".c")
        if extension.name == SUPPORT:
            options = [f"--generate-shared={code}"]
        else:
            source = code.with_suffix(".py")
            source.write_text(units["source_of"](Path(extension.sources[0]).stem), "utf-8")
            options = ["--shared", SUPPORT, "--module-name", extension.name, source, "-o", code]
        try:
            check_call([sys.executable, "-m", "cython", "-X", DIRECTIVES, *options])
        except CalledProcessError:
            self.warn(f"Cython could not translate {extension.name}, so Python will run instead")
            return
        extension.sources = [str(code)]
        if self.compiler.compiler_type != "msvc":
            extension.extra_compile_args = extension.extra_link_args = FLAGS
        # Without a compiler this only warns, and the kernel runs as Python.
        with self._filter_build_errors(extension):
            self.build_extension(extension)


sources = {SUPPORT: "words"} | {units["built_name"](unit): unit for unit in units["UNITS"]}
setup(
    cmdclass={"build_ext": BuildKernels},
    ext_modules=[
        Extension(name, [f"enumerate/kernels/{unit}.py"], optional=True)
        for name, unit in sources.items()
    ],
)
