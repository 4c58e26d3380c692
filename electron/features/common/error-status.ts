import { HTTPException } from 'hono/http-exception';
import type { ContentfulStatusCode } from 'hono/utils/http-status';
import { DecodeError, TooLargeError } from '../../otlp/errors';
import { SessionGoneError } from '../../store/database/database';
import { SearchError } from '../../store/search/syntax/terms';

export function statusOf(error: Error): ContentfulStatusCode {
  if (error instanceof HTTPException) return error.status;
  if (error instanceof SearchError || error instanceof DecodeError) return 400;
  if (error instanceof SessionGoneError) return 404;
  return error instanceof TooLargeError ? 413 : 500;
}
