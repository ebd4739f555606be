def pytest_make_parametrize_id(val, argname):
    """Keeps bytes out of test names: gzip's hold the time, and parallel workers must agree."""
    return argname if isinstance(val, bytes) else None
