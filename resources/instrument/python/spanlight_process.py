"""Decides whether this process is an app that needs instrumenting."""

import os
import re
import sys

TOOLS = re.compile(
    r"(pip[\d.]*|pipx|pipenv|poetry|pdm|hatch|uv|conda|tox|nox|venv|virtualenv|ensurepip|build|setup|compileall"
    r"|__pip-runner__|_in_process|black|ruff|mypy|flake8|pylint|pre-commit|node-gyp|gyp_main|opentelemetry-\w+)"
    r"(\.py|\.exe)?"
)
SETS_UP = re.compile(
    r"^[^#\n]*(\bset_tracer_provider\(|\bauto_instrumentation\b|logfire\.configure\(|Traceloop\.init\("
    r"|\bconfigure_azure_monitor\(|\bphoenix\.otel\b|openlit\.init\()",
    re.MULTILINE,
)
NOT_THE_APP = re.compile(r"\..*|__pycache__|node_modules|site-packages|tests?|test_.*|conftest\.py")
MOST_FILES = 2000


def say(message):
    print(f"spanlight: {message}", file=sys.stderr)


def command_line():
    """sys.argv does not yet name the module of `-m`."""
    if hasattr(sys, "orig_argv"):
        return sys.orig_argv
    import ctypes

    count, words = ctypes.c_int(), ctypes.POINTER(ctypes.c_wchar_p)()
    ctypes.pythonapi.Py_GetArgcArgv(ctypes.byref(count), ctypes.byref(words))
    return words[: count.value]


def is_tool():
    program = sys.argv[0]
    if program in ("-m", "-c"):
        given = command_line()[-len(sys.argv)]
        if program == "-c":
            return "resource_tracker" in given or "setuptools" in given
        program = re.sub(r"^-\w*?m", "", given).split(".")[0]
    return TOOLS.fullmatch(os.path.basename(program)) is not None


def has_own_sdk():
    return any(os.path.isdir(os.path.join(entry, "opentelemetry", "sdk")) for entry in sys.path)


def project_sources(root):
    count = 0
    for folder, folders, files in os.walk(root):
        is_venv = "pyvenv.cfg" in files
        folders[:] = [name for name in folders if not is_venv and not NOT_THE_APP.fullmatch(name)]
        for name in files:
            count += 1
            if count > MOST_FILES:
                return
            if name.endswith(".py") and not NOT_THE_APP.fullmatch(name):
                path = os.path.join(folder, name)
                try:
                    with open(path, encoding="utf-8", errors="replace") as file:
                        yield path, file.read()
                except OSError:
                    continue


def own_set_up():
    """The file that sets an SDK up. To have one installed is no sign, since libraries depend on it."""
    if "opentelemetry.sdk.trace" in sys.modules:
        return "loaded at start-up"
    if not has_own_sdk():
        return None
    script = os.path.abspath(sys.argv[0])
    runs_script = script.endswith(".py") and os.path.basename(script) != "manage.py"
    sources = dict(project_sources(os.getcwd()))
    if runs_script and script not in sources:
        sources.update(project_sources(os.path.dirname(script)))
    for path, source in sources.items():
        if not SETS_UP.search(source):
            continue
        module = os.path.basename(re.sub(r"(.__init__)?\.py$", "", path))
        imports_it = re.compile(rf"^\s*(from|import)\b.*\b{re.escape(module)}\b", re.MULTILINE)
        # Another script in the same folder says nothing about this one.
        if not runs_script or path == script or any(imports_it.search(text) for text in sources.values()):
            return os.path.basename(path)
    return None


def instrument_if_app():
    try:
        if is_tool() or os.environ.get("OTEL_SDK_DISABLED", "").lower() == "true":
            return
        own = own_set_up()
        if own:
            return say(f"This Python app brings its own OpenTelemetry ({own}), so nothing is added.")
        import spanlight_start

        spanlight_start.start(prefer_apps_sdk=has_own_sdk())
    except Exception as error:
        remedy = "Install opentelemetry-distro beside the app, and put opentelemetry-instrument before the command."
        say(f"Python can't be instrumented: {error!r}. {remedy}")
