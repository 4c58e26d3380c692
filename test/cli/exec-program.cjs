// A program on the real SDK, set up by the OTEL_* variables alone. It logs within a span, and then crashes.
const { trace } = require('@opentelemetry/api');
const { NodeSDK } = require('@opentelemetry/sdk-node');

const sdk = new NodeSDK();
sdk.start();
trace.getTracer('shop').startActiveSpan('pay', (span) => {
  const { traceId, spanId } = span.spanContext();
  console.log(JSON.stringify({ level: 40, time: Date.now(), msg: 'slow card', trace_id: traceId, span_id: spanId }));
  span.end();
});
sdk.shutdown().then(() => {
  throw new Error('declined');
});
