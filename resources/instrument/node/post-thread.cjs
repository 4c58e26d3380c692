// Posts what delivery.cjs has encoded, in order.
const { writeSync } = require('node:fs');
const { request } = require('node:http');
const { setTimeout: delay } = require('node:timers/promises');
const { parentPort, workerData } = require('node:worker_threads');

const { endpoint, waiting } = workerData;
const BUSY_STATUSES = [429, 503];
const RETRY_MS = 500;
const MOST_TRIES = 10;
const TIMEOUT_MS = 10_000;

function post({ signal, body }) {
  const headers = { 'content-type': 'application/x-protobuf', 'user-agent': 'spanlight-exec' };
  const options = { method: 'POST', headers, agent: false, signal: AbortSignal.timeout(TIMEOUT_MS) };
  return new Promise((resolve, reject) => {
    request(`${endpoint}/v1/${signal}`, options, (response) => resolve(response.resume().statusCode))
      .on('error', reject)
      .end(body);
  });
}

async function deliver(message) {
  for (let tries = 1; ; tries++) {
    const status = await post(message);
    // A config may have no pipeline for a signal, which is no fault of the app's.
    if (status < 300 || status === 404) return;
    if (!BUSY_STATUSES.includes(status) || tries === MOST_TRIES) throw new Error(`it answered with status ${status}`);
    await delay(RETRY_MS);
  }
}

let hasWarned = false;

function warnOnce(error) {
  if (!hasWarned) writeSync(2, `spanlight: Some telemetry was not delivered to ${endpoint}: ${error.message}\n`);
  hasWarned = true;
}

let queue = Promise.resolve();
parentPort.on('message', (message) => {
  queue = queue
    .then(() => deliver(message).catch(warnOnce))
    .catch(() => {})
    .then(() => {
      Atomics.sub(waiting, 0, 1);
      Atomics.notify(waiting, 0);
    });
});
