"""Asks the mock model a question that takes a round of tool calls. The arguments name the instrumentations to use."""

import importlib
import json
import os
import sys

from openai import OpenAI
from opentelemetry import _logs, trace
from opentelemetry.exporter.otlp.proto.http._log_exporter import OTLPLogExporter
from opentelemetry.exporter.otlp.proto.http.trace_exporter import OTLPSpanExporter
from opentelemetry.sdk._logs import LoggerProvider
from opentelemetry.sdk._logs.export import BatchLogRecordProcessor
from opentelemetry.sdk.trace import TracerProvider
from opentelemetry.sdk.trace.export import BatchSpanProcessor

INSTRUMENTATIONS = {
    "opentelemetry": "opentelemetry.instrumentation.openai_v2",
    "openinference": "openinference.instrumentation.openai",
    "openllmetry": "opentelemetry.instrumentation.openai",
}

tracers = TracerProvider()
tracers.add_span_processor(BatchSpanProcessor(OTLPSpanExporter()))
trace.set_tracer_provider(tracers)
loggers = LoggerProvider()
loggers.add_log_record_processor(BatchLogRecordProcessor(OTLPLogExporter()))
_logs.set_logger_provider(loggers)
for name in sys.argv[1:]:
    importlib.import_module(INSTRUMENTATIONS[name]).OpenAIInstrumentor().instrument()

client = OpenAI(base_url=os.environ["MODEL_URL"], api_key="made-up", max_retries=0)
city = {"type": "object", "properties": {"city": {"type": "string"}}, "required": ["city"]}
tools = [{"type": "function", "function": {"name": "get_weather", "description": "Today's weather", "parameters": city}}]
messages = [
    {"role": "system", "content": "You help people pack."},
    {"role": "user", "content": "What should I pack for Oslo and Lima?"},
]

with trace.get_tracer("assistant").start_as_current_span("answer"):
    asked = client.chat.completions.create(model="mock-large", messages=messages, tools=tools).choices[0].message
    messages.append(asked.model_dump(exclude_none=True))
    for call in asked.tool_calls:
        weather = "Rain in " + json.loads(call.function.arguments)["city"]
        messages.append({"role": "tool", "tool_call_id": call.id, "content": weather})
    for _ in client.chat.completions.create(
        model="mock-large", messages=messages, tools=tools, stream=True, stream_options={"include_usage": True}
    ):
        pass
