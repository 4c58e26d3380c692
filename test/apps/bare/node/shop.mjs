// Serves one request, which it sends itself.
import { get } from 'node:http';
import express from 'express';
import pino from 'pino';

const log = pino();
const app = express().get('/books/:id', (request, response) => {
  log.info('Found the book');
  response.json({ id: request.params.id });
});

const server = app.listen(0, '127.0.0.1', () => {
  const url = `http://127.0.0.1:${server.address().port}/books/7`;
  get(url, { agent: false }, (response) => response.resume().on('end', () => server.close()));
});
