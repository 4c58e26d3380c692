// An order page on the real OpenTelemetry SDK, which reads twelve items from a database and asks UPSTREAM for stock.
// Unless MENDED is set, it reads them one by one. It always puts TOKEN in the URL that it calls.
const { DuckDBInstance } = require('@duckdb/node-api');
const { SpanKind, trace } = require('@opentelemetry/api');
const { HttpInstrumentation } = require('@opentelemetry/instrumentation-http');
const { NodeSDK } = require('@opentelemetry/sdk-node');

const sdk = new NodeSDK({ instrumentations: [new HttpInstrumentation()] });
sdk.start();

const http = require('node:http');

const { UPSTREAM: upstream, TOKEN: token, MENDED: isMended } = process.env;
const ids = Array.from({ length: 12 }, (_, index) => index + 1);
const database = DuckDBInstance.create().then((instance) => instance.connect());

async function select(where) {
  const text = `SELECT id FROM range(100) AS items (id) WHERE ${where}`;
  const attributes = { 'db.system.name': 'duckdb', 'db.query.text': text };
  const span = trace.getTracer('orders').startSpan('SELECT items', { kind: SpanKind.CLIENT, attributes });
  await (await database).run(text);
  span.end();
}

const server = http.createServer(async (_request, response) => {
  if (isMended) await select(`id IN (${ids})`);
  else for (const id of ids) await select(`id = ${id}`);
  http.get(`${upstream}?access_token=${token}`, (answer) => answer.pipe(response));
});
server.listen(0, '127.0.0.1', () => process.send(server.address().port));

process.on('disconnect', () => sdk.shutdown().finally(() => process.exit()));
