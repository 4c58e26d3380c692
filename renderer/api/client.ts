import type { ErrorResponse } from '../../electron/features/common/contract';
import { splitRoute, urlOf } from '../../electron/features/common/route';
import type { UrlParams } from '../../electron/features/common/route';
import type {
  CallOf,
  Optional,
  ParamsOf,
  ReadRoute,
  ResponseOf,
  RouteName,
  StreamRoute,
  UploadRoute,
} from '../../electron/features/contract';
import { authorization, currentToken } from './token';

export class ApiError extends Error {
  readonly status: number;
  readonly position: ErrorResponse['error']['position'];

  constructor(status: number, { message, position }: ErrorResponse['error']) {
    super(message);
    this.status = status;
    this.position = position;
  }
}

async function request(url: string, init: RequestInit & { headers?: Record<string, string> }): Promise<Response> {
  const headers = { ...init.headers, ...authorization(currentToken()) };
  const response = await fetch(url, { ...init, headers }).catch((cause: unknown) => {
    throw init.signal?.aborted ? cause : new Error('Spanlight is not answering.', { cause });
  });
  if (response.ok) return response;
  const answer = (await response.json().catch(() => undefined)) as Partial<ErrorResponse> | undefined;
  throw new ApiError(response.status, answer?.error ?? { message: `Spanlight answered ${response.status}.` });
}

/** Rejects with an ApiError where the engine refuses. */
export async function call<Name extends RouteName>(
  name: Name,
  ...[input]: Optional<CallOf<Name> & { signal?: AbortSignal }>
): Promise<ResponseOf<Name>> {
  const { params, body, signal } = (input ?? {}) as { params?: UrlParams; body?: unknown; signal?: AbortSignal };
  const content = body !== undefined && { headers: { 'content-type': 'application/json' }, body: JSON.stringify(body) };
  const response = await request(urlOf(name, params), { method: splitRoute(name).method, signal, ...content });
  return (response.status === 204 ? undefined : await response.json()) as ResponseOf<Name>;
}

/** `call`, for code that is generic over the route, where the compiler can't tell which arguments are optional. */
export async function read<Name extends ReadRoute>(
  name: Name,
  params: ParamsOf<Name>,
  signal?: AbortSignal,
): Promise<ResponseOf<Name>> {
  return (await (await request(urlOf(name, params as UrlParams), { signal })).json()) as ResponseOf<Name>;
}

/** The browser streams the file from disk. */
export async function upload<Name extends UploadRoute>(
  name: Name,
  { params, body, signal }: { params: ParamsOf<Name>; body: File | FormData; signal: AbortSignal },
): Promise<ResponseOf<Name>> {
  const response = await request(urlOf(name, params as UrlParams), { method: splitRoute(name).method, body, signal });
  return (await response.json()) as ResponseOf<Name>;
}

export const streamUrl = <Name extends StreamRoute>(name: Name, params: ParamsOf<Name>): string =>
  urlOf(name, params as UrlParams);

/** The browser streams the response to disk, so its size does not matter. */
export async function download<Name extends StreamRoute>(name: Name, params: ParamsOf<Name>): Promise<void> {
  const { url } = await call('POST /api/tickets', { body: { url: streamUrl(name, params) } });
  const link = document.createElement('a');
  link.href = url;
  link.download = '';
  link.click();
}
