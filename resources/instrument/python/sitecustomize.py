"""PYTHONPATH makes every Python process under `spanlight exec --instrument` import this, whatever its version."""

import os
import sys


def _run_the_one_this_hides(here):
    ours, path = sys.modules.pop("sitecustomize"), sys.path[:]
    sys.path[:] = [entry for entry in path if os.path.abspath(entry) != here]
    try:
        __import__("sitecustomize")
    except ImportError as error:
        if "sitecustomize" not in str(error):
            raise
    finally:
        sys.path.insert(0, here)
        sys.modules.setdefault("sitecustomize", ours)


def _main():
    here = os.path.dirname(os.path.abspath(__file__))
    try:
        _run_the_one_this_hides(here)
    finally:
        if sys.version_info >= (3, 9):
            import spanlight_process

            spanlight_process.instrument_if_app()
        sys.path.remove(here)


_main()
