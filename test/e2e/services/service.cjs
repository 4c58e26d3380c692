// An HTTP service on the real OpenTelemetry SDK, set up by the OTEL_* variables alone.
// With UPSTREAM set, it calls that URL for each request. It sends its parent its port, and ends when let go.
const { metrics } = require('@opentelemetry/api');
const { logs, SeverityNumber } = require('@opentelemetry/api-logs');
const { HttpInstrumentation } = require('@opentelemetry/instrumentation-http');
const { NodeSDK } = require('@opentelemetry/sdk-node');

const sdk = new NodeSDK({ instrumentations: [new HttpInstrumentation()] });
sdk.start();

// Loaded after the SDK, which patches it as it loads.
const http = require('node:http');

const { OTEL_SERVICE_NAME: name, UPSTREAM: upstream } = process.env;
const logger = logs.getLogger(name);
const served = metrics.getMeter(name).createCounter(`${name}.requests`);

const server = http.createServer((request, response) => {
  served.add(1);
  logger.emit({ severityNumber: SeverityNumber.INFO, body: `${name} served ${request.url}` });
  if (!upstream || request.url === '/health') response.end('ok');
  else http.get(upstream, (answer) => answer.pipe(response));
});
server.listen(0, '127.0.0.1', () => process.send(server.address().port));

process.on('disconnect', () => sdk.shutdown().finally(() => process.exit()));
