/* global document */
import { recordError } from './telemetry.js';

const api = async (path) => (await fetch(`/api${path}`)).json();

function lateFee(days) {
  throw new RangeError(`No tariff for ${days} days`);
}

function onClick(id, load) {
  const output = document.querySelector('output');
  document.getElementById(id).addEventListener('click', async () => {
    output.textContent = '';
    try {
      output.textContent = JSON.stringify(await load());
    } catch (error) {
      recordError(error);
      output.textContent = 'Something went wrong.';
    }
  });
}

onClick('books', () => api('/books'));
onClick('author', () => api('/authors/1'));

// Planted: a slow call, which outlives the click.
onClick('report', () => api('/report'));

// Planted: a call for each book.
onClick('shelf', async () => {
  const shelf = [];
  for (const book of await api('/books')) {
    const author = await api(`/authors/${book.authorId}`);
    shelf.push(`${book.title} by ${author.name}`);
  }
  return shelf;
});

// Planted: an exception.
onClick('fine', async () => lateFee((await api('/books')).length));
