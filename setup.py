"""Compiles the engine; everything else is in pyproject.toml."""

from setuptools import setup

setup(cffi_modules=["csrc/build.py:builder"])
