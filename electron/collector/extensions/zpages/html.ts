import { html, raw } from 'hono/html';
import type { HttpResponse } from '../../component/net/http/service';

/** Whatever is put into an `html` template is escaped, unless it is such a template itself. */
export type Markup = ReturnType<typeof html>;
export type Cell = string | number | Markup;

export const PAGE_NAMES = ['servicez', 'pipelinez', 'extensionz', 'featurez', 'tracez', 'configz'] as const;

const STYLE = `:root{color-scheme:light dark}body{font:13px/1.5 system-ui,sans-serif;margin:24px}nav a{margin-right:16px}
table{border-collapse:collapse;font-variant-numeric:tabular-nums}th,td{text-align:left;padding:4px 20px 4px 0;border-bottom:1px solid #8884}`;

export function table(head: string[], rows: Cell[][]): Markup {
  if (rows.length === 0) return html`<p>None.</p>`;
  const line = (cells: Cell[]): Markup =>
    html`<tr>
      ${cells.map((cell) => html`<td>${cell}</td>`)}
    </tr>`;
  return html`<table>
    <tr>
      ${head.map((name) => html`<th>${name}</th>`)}
    </tr>
    ${rows.map(line)}
  </table>`;
}

export async function htmlResponse(title: string, content: Markup | Markup[]): Promise<HttpResponse> {
  const links = PAGE_NAMES.map((name) => html`<a href="/debug/${name}">${name}</a>`);
  const page = await html`<!doctype html>
    <html lang="en">
      <title>${title} · Spanlight</title
      >${raw(`<style>${STYLE}</style>`)}
      <nav>${links}</nav>
      <h1>${title}</h1>
      ${content}
    </html>`;
  const headers = { 'Content-Security-Policy': "default-src 'none'; style-src 'unsafe-inline'" };
  return { type: 'text/html; charset=utf-8', headers, body: page.toString() };
}
