import type { ErrorAnswer } from '../../electron/features/common/contract';

/** Empty and undefined parameters are left out of a URL. A list repeats its parameter. */
export type Params = Record<string, string | number | string[] | undefined>;

export class ApiError extends Error {
  readonly status: number;
  readonly position: ErrorAnswer['error']['position'];

  constructor(status: number, { message, position }: ErrorAnswer['error']) {
    super(message);
    this.status = status;
    this.position = position;
  }
}

export function withParams(path: string, params: Params = {}): string {
  const query = new URLSearchParams();
  for (const [name, value] of Object.entries(params)) {
    if (Array.isArray(value)) for (const item of value) query.append(name, item);
    else if (value !== undefined && value !== '') query.set(name, String(value));
  }
  return query.size > 0 ? `${path}?${query}` : path;
}

async function request(url: string, init: RequestInit): Promise<Response> {
  const response = await fetch(url, init).catch((cause: unknown) => {
    throw init.signal?.aborted ? cause : new Error('Spanlight is not answering.', { cause });
  });
  if (response.ok) return response;
  const answer = (await response.json().catch(() => undefined)) as Partial<ErrorAnswer> | undefined;
  throw new ApiError(response.status, answer?.error ?? { message: `Spanlight answered ${response.status}.` });
}

export async function getJson<Answer>(path: string, params?: Params, signal?: AbortSignal): Promise<Answer> {
  const response = await request(withParams(path, params), { signal });
  return (await response.json()) as Answer;
}

export function send(method: 'PUT' | 'POST' | 'PATCH' | 'DELETE', path: string, body?: object): Promise<Response> {
  const content = body && { headers: { 'content-type': 'application/json' }, body: JSON.stringify(body) };
  return request(path, { method, ...content });
}

/** The browser streams the file from disk. */
export async function upload<Answer>(
  path: string,
  params: Params,
  body: File | FormData,
  signal: AbortSignal,
): Promise<Answer> {
  const response = await request(withParams(path, params), { method: 'POST', body, signal });
  return (await response.json()) as Answer;
}

/** The browser streams the answer to disk, so its size does not matter. */
export function download(path: string, params: Params): void {
  const link = document.createElement('a');
  link.href = withParams(path, params);
  link.download = '';
  link.click();
}
