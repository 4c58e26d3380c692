// Serves one request, which it sends itself, and then ends as its argument says.
const express = require('express');
const log = require('pino')();

const app = express().get('/books/:id', (request, response) => {
  log.info('Found the book');
  response.json({ id: request.params.id });
});

const ENDINGS = {
  close: () => server.close(),
  exit: () => process.exit(3),
  crash: () => setImmediate(() => JSON.parse('{')),
  wait: () => console.log('waiting'),
};

const server = app.listen(0, '127.0.0.1', async () => {
  await (await fetch(`http://127.0.0.1:${server.address().port}/books/7`)).json();
  ENDINGS[process.argv[2] ?? 'close']();
});
