const cluster = require('node:cluster');
const express = require('express');
const log = require('pino')();

const WORKERS = 2;

async function catalog(path) {
  const response = await fetch(process.env.CATALOG_URL + path);
  return response.ok ? response.json() : undefined;
}

function lateFee(days) {
  throw new RangeError(`No tariff for ${days} days`);
}

function createApp() {
  const app = express();

  app.use(function nameWorker(_request, response, next) {
    response.set('x-worker', String(cluster.worker.id));
    next();
  });

  app.get('/books', async (_request, response) => {
    log.info('Listing the books');
    response.json(await catalog('/books'));
  });

  app.get('/authors/:id', async (request, response) => {
    log.info('Looking up author %s', request.params.id);
    response.json(await catalog(`/authors/${request.params.id}`));
  });

  // Planted: one slow call between two quick ones.
  app.get('/report', async (_request, response) => {
    console.log('Printing the report');
    response.json({
      books: await catalog('/books'),
      overdue: await catalog('/overdue'),
      author: await catalog('/authors/1'),
    });
  });

  // Planted: a call for each book.
  app.get('/shelf', async (_request, response) => {
    const shelf = [];
    for (const book of await catalog('/books')) {
      const author = await catalog(`/authors/${book.authorId}`);
      shelf.push(`${book.title} by ${author.name}`);
    }
    response.json(shelf);
  });

  // Planted: an exception.
  app.get('/fine', async (_request, response) => {
    const books = await catalog('/books');
    response.json(lateFee(books.length));
  });

  app.use(function onError(error, _request, response, _next) {
    log.error(error);
    response.sendStatus(500);
  });

  return app;
}

if (cluster.isPrimary) {
  let listening = 0;
  cluster.on('listening', (_worker, { port }) => {
    if (++listening === WORKERS) log.info('Listening on port %d', port);
  });
  for (let count = 0; count < WORKERS; count++) cluster.fork();
  process.on('SIGTERM', () => cluster.disconnect());
} else {
  createApp().listen(0, '127.0.0.1');
}
