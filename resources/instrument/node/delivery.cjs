// Exports from a thread of its own. At process.exit() or a crash, the event loop never turns again, so the SDK's
// exporters can't finish. A thread can be waited for without it.
const { join } = require('node:path');
const { Worker } = require('node:worker_threads');
const { ExportResultCode, getNumberFromEnv } = require('@opentelemetry/core');
const otlp = require('@opentelemetry/otlp-transformer');
const { PeriodicExportingMetricReader } = require('@opentelemetry/sdk-metrics');

const BATCH = 512;
const MOST_WAITING_BATCHES = 200;
const LONGEST_WAIT_MS = 3000;
const SAMPLED = 1;

/** False once the user has chosen an exporter, headers, TLS or the like, which the SDK's own exporters then honour. */
function isPlainHttp() {
  const { env } = process;
  return (
    /^http:\/\//.test(env.OTEL_EXPORTER_OTLP_ENDPOINT) &&
    env.OTEL_EXPORTER_OTLP_PROTOCOL === 'http/protobuf' &&
    ['TRACES', 'METRICS', 'LOGS'].every((signal) => env[`OTEL_${signal}_EXPORTER`] === 'otlp') &&
    Object.keys(env).filter((name) => name.startsWith('OTEL_EXPORTER_OTLP_')).length === 2
  );
}

/** tsx opens pipes to its parent from inside the app, and each would be a trace. */
const isWanted = (span) =>
  span.spanContext().traceFlags & SAMPLED && !(span.name === 'ipc.connect' && !span.parentSpanContext);

function startThread() {
  /** How many requests the thread has yet to finish. */
  const waiting = new Int32Array(new SharedArrayBuffer(4));
  const workerData = { waiting, endpoint: process.env.OTEL_EXPORTER_OTLP_ENDPOINT.replace(/\/$/, '') };
  const thread = new Worker(join(__dirname, 'post-thread.cjs'), { workerData, env: {}, execArgv: [] });
  thread.on('error', (error) => process.stderr.write(`spanlight: Telemetry can't be sent: ${error.message}\n`)).unref();
  let isClosed = false;

  function wait(atMost = 0) {
    const deadline = performance.now() + LONGEST_WAIT_MS;
    for (let count; (count = Atomics.load(waiting, 0)) > atMost && performance.now() < deadline;) {
      Atomics.wait(waiting, 0, count, deadline - performance.now());
    }
  }

  return {
    wait,
    post(signal, body) {
      if (isClosed) return;
      wait(MOST_WAITING_BATCHES);
      Atomics.add(waiting, 0, 1);
      thread.postMessage({ signal, body });
    },
    close() {
      isClosed = true;
      void thread.terminate();
    },
  };
}

/** The common part of a span processor and a log record processor. */
function batcher(delayVariable, post) {
  const items = [];
  let timer;
  function send() {
    clearTimeout(timer);
    timer = undefined;
    if (items.length > 0) post(items.splice(0));
  }
  // The host's id is read in the background, and a resource without it would look like another process.
  const sendWhenDetected = () => Promise.resolve(items[0]?.resource.waitForAsyncAttributes?.()).then(send, send);
  return {
    send,
    add(item) {
      if (items.push(item) >= BATCH) send();
      else timer ??= setTimeout(sendWhenDetected, getNumberFromEnv(delayVariable) ?? 200).unref();
    },
    forceFlush: async () => send(),
    shutdown: async () => send(),
  };
}

/** Nothing, where the SDK's own exporters are needed. */
exports.createDelivery = function createDelivery() {
  if (!isPlainHttp()) return undefined;
  const thread = startThread();
  const poster = (signal, serializer) => (data) => thread.post(signal, serializer.serializeRequest(data));
  const spans = batcher('OTEL_BSP_SCHEDULE_DELAY', poster('traces', otlp.ProtobufTraceSerializer));
  const logs = batcher('OTEL_BLRP_SCHEDULE_DELAY', poster('logs', otlp.ProtobufLogsSerializer));
  const postMetrics = poster('metrics', otlp.ProtobufMetricsSerializer);
  const reader = new PeriodicExportingMetricReader({
    exportIntervalMillis: getNumberFromEnv('OTEL_METRIC_EXPORT_INTERVAL') ?? 60_000,
    exporter: {
      export(metrics, done) {
        postMetrics(metrics);
        done({ code: ExportResultCode.SUCCESS });
      },
      forceFlush: async () => {},
      shutdown: async () => {},
    },
  });

  return {
    /** For the SDK. `onItem` is called for each span and log. */
    options: (onItem) => ({
      spanProcessors: [{ ...spans, onStart: onItem, onEnd: (span) => isWanted(span) && spans.add(span) }],
      logRecordProcessors: [{ ...logs, onEmit: (record) => (onItem(), logs.add(record)) }],
      metricReaders: [reader],
    }),
    collectMetrics: () => reader.forceFlush(),
    /** Returns when all that has ended is delivered. */
    sendNow() {
      spans.send();
      logs.send();
      thread.wait();
    },
    close: thread.close,
  };
};
