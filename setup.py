"""Compiles the engine; everything else is in pyproject.toml."""

from setuptools import setup

# cffi builds against the stable ABI, so one wheel serves every supported Python.
setup(
    cffi_modules=["csrc/build.py:builder"],
    options={"bdist_wheel": {"py_limited_api": "cp310"}},
)
