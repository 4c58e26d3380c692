"""Starts the official SDK and instrumentations, without changing what the app imports, prints or does on a signal."""

import copy
import logging
import os
import re
import signal
import sys
import threading
from contextlib import contextmanager
from importlib import metadata
from importlib.machinery import PathFinder

ROOT = os.path.dirname(os.path.dirname(os.path.abspath(__file__)))
SDK, LIBRARIES = os.path.join(ROOT, "sdk"), os.path.join(ROOT, "libraries")

# For each distribution: the oldest version that the SDK runs on, and the modules that it brings.
OLDEST = {
    "protobuf": ((3, 20), ("google.protobuf", "google._upb")),
    "typing_extensions": ((4, 6), ("typing_extensions",)),
}
PROCESS_METRICS = {
    "process.cpu.time": ["user", "system"],
    "process.cpu.utilization": ["user", "system"],
    "process.memory.usage": None,
    "process.thread.count": None,
    "cpython.gc.collections": None,
}
COLOUR = re.compile(r"\x1b\[[\d;]*m")
LAST_EXPORT_SECONDS = 2


def version_of(distribution):
    return tuple(int(part) for part in re.findall(r"\d+", metadata.version(distribution))[:2])


@contextmanager
def newer_libraries():
    """Where the app's copy is too old, the SDK imports ours. It is then forgotten, so the app imports its own."""
    names = [name for each, (oldest, modules) in OLDEST.items() if version_of(each) < oldest for name in modules]

    class Finder:
        @staticmethod
        def find_spec(name, _path=None, _target=None):
            folder = os.path.join(LIBRARIES, *name.split(".")[:-1])
            return PathFinder.find_spec(name, [folder]) if name in names else None

    sys.meta_path.insert(0, Finder)
    try:
        yield
    finally:
        sys.meta_path.remove(Finder)
        for name in names:
            for loaded in [each for each in sys.modules if f"{each}.".startswith(f"{name}.")]:
                del sys.modules[loaded]
            parent, _, child = name.rpartition(".")
            if parent in sys.modules:
                vars(sys.modules[parent]).pop(child, None)


def after_django_is_configured(instrument):
    """Any earlier, the instrumentation would configure Django with empty settings, and the app's would be ignored."""
    import wrapt

    def setup(original, _instance, args, kwargs):
        from opentelemetry.instrumentation.django import DjangoInstrumentor

        original(*args, **kwargs)
        if not DjangoInstrumentor().is_instrumented_by_opentelemetry:
            instrument()

    wrapt.register_post_import_hook(lambda django: wrapt.wrap_function_wrapper(django, "setup", setup), "django")


def hide_drivers_under_sqlalchemy():
    """Otherwise each query has two spans. A driver that the app calls by itself keeps its own."""
    import wrapt
    from opentelemetry.instrumentation.utils import suppress_instrumentation

    def execute(original, _instance, args, kwargs):
        with suppress_instrumentation():
            return original(*args, **kwargs)

    for method in ("do_execute", "do_executemany", "do_execute_no_params"):
        wrapt.wrap_function_wrapper("sqlalchemy.engine.default", f"DefaultDialect.{method}", execute)


def instrument_libraries(distro):
    """As the official loader does, except that one failure does not stop the rest."""
    from opentelemetry.instrumentation.dependencies import get_dist_dependency_conflicts

    disabled = os.environ.get("OTEL_PYTHON_DISABLED_INSTRUMENTATIONS", "").replace(" ", "").split(",")
    seen = set(disabled)

    def instrument(entry):
        try:
            if entry.name == "system_metrics":
                entry.load()(config=PROCESS_METRICS).instrument(skip_dep_check=True)
            else:
                distro.load_instrumentor(entry, skip_dep_check=True)
            if entry.name == "sqlalchemy":
                hide_drivers_under_sqlalchemy()
        except ModuleNotFoundError:
            pass  # One package may instrument several libraries, of which the app has only one.
        except Exception as error:
            print(f"spanlight: {entry.name} can't be instrumented: {error!r}", file=sys.stderr)

    for distribution in [] if "*" in disabled else list(metadata.distributions()):
        for entry in distribution.entry_points:
            if entry.group != "opentelemetry_instrumentor" or entry.name in seen:
                continue
            seen.add(entry.name)
            if get_dist_dependency_conflicts(distribution):
                continue
            if entry.name == "django":
                after_django_is_configured(lambda entry=entry: instrument(entry))
            else:
                instrument(entry)


def send_logs_unseen():
    """A handler on the root logger would stop an app that configures none from printing its warnings."""
    root, call_handlers = logging.getLogger(), logging.Logger.callHandlers
    ours = [handler for handler in root.handlers if type(handler).__module__.startswith("opentelemetry.")]
    for handler in ours:
        root.removeHandler(handler)

    def call_handlers_and_send(logger, record):
        is_exporting = threading.current_thread().name.startswith("Otel")
        # At level DEBUG each export would log, and that would be exported.
        if is_exporting and record.levelno < logging.WARNING:
            return
        call_handlers(logger, record)
        while logger.propagate and logger.parent:
            logger = logger.parent
        if logger is not root or is_exporting:
            return
        for handler in ours:
            if record.levelno >= handler.level:
                handler.handle(without_colours(record))

    logging.Logger.callHandlers = call_handlers_and_send


def without_colours(record):
    try:
        message = record.getMessage()
    except Exception:
        return record
    if COLOUR.search(message):
        record = copy.copy(record)
        record.msg, record.args = COLOUR.sub("", message), None
    return record


def flush():
    from opentelemetry import _logs, metrics, trace

    for provider in (trace.get_tracer_provider(), _logs.get_logger_provider(), metrics.get_meter_provider()):
        if hasattr(provider, "force_flush"):
            provider.force_flush()


def flush_then_stop(number, _frame):
    """By default a signal ends Python without its exit handlers."""
    signal.signal(number, signal.SIG_DFL)
    # In a thread, since the code that the signal interrupted may hold one of the SDK's locks.
    thread = threading.Thread(target=flush, name="OtelLastExport", daemon=True)
    thread.start()
    thread.join(LAST_EXPORT_SECONDS)
    signal.raise_signal(number)


def start(prefer_apps_sdk):
    # An app may have the API alone, in a version that does not fit our SDK. With an SDK, its parts must stay together.
    sys.path.insert(len(sys.path) if prefer_apps_sdk else 0, SDK)
    sys.path.append(LIBRARIES)
    # The distro's default is gRPC, whose exporter is not installed.
    os.environ.setdefault("OTEL_EXPORTER_OTLP_PROTOCOL", "http/protobuf")
    with newer_libraries():
        from opentelemetry.distro import OpenTelemetryConfigurator, OpenTelemetryDistro
        from opentelemetry.instrumentation.version import __version__

        distro = OpenTelemetryDistro()
        distro.configure()
        OpenTelemetryConfigurator().configure(auto_instrumentation_version=__version__)
        instrument_libraries(distro)
    send_logs_unseen()
    if signal.getsignal(signal.SIGTERM) == signal.SIG_DFL:
        signal.signal(signal.SIGTERM, flush_then_stop)
