import signal

# A runner started in the background ignores Ctrl-C, and so would every command that a test starts.
signal.signal(signal.SIGINT, signal.default_int_handler)


def pytest_configure(config):
    """Many tests use doubtful input on purpose. Those that are about its warnings catch them."""
    config.addinivalue_line("filterwarnings", "ignore::bn2wme.InputWarning")


def pytest_make_parametrize_id(val, argname):
    """Keeps bytes out of test names: gzip's hold the time, and parallel workers must agree."""
    return argname if isinstance(val, bytes) else None
