/** The one form that every convention is read into. Messages and parts are as OpenTelemetry's GenAI conventions have them. */

export interface Part {
  /** `text`, `reasoning`, `tool_call`, `tool_call_response`, `blob`, `uri` or `file`. Any other has its JSON as `content`. */
  type: string;
  content?: string;
  id?: string;
  name?: string;
  arguments?: unknown;
  response?: unknown;
  is_error?: boolean;
  mime_type?: string;
  modality?: string;
  uri?: string;
  file_id?: string;
  /** Why it could not be read as it was meant. */
  note?: string;
}

export interface Message {
  role: string;
  parts: Part[];
}

export interface ToolDefinition {
  name: string;
  description?: string;
  parameters?: unknown;
  note?: string;
}

export interface RetrievedDocument {
  id?: string;
  score?: number;
  content?: string;
  metadata?: unknown;
  note?: string;
}

/** What a span holds in one convention. */
export interface Content {
  input?: Message[];
  output?: Message[];
  tools?: ToolDefinition[];
  /** Of a span that runs a tool. */
  toolRun?: { id?: string; arguments?: unknown; result?: unknown };
  /** Of a span that retrieves documents. */
  query?: string;
  documents?: RetrievedDocument[];
}

/** Attributes, with their values as plain JSON. */
export type Fields = ReadonlyMap<string, unknown>;

/** A span event, or a log record that is an event. */
export interface CallEvent {
  name: string;
  time: bigint;
  fields: Fields;
  body?: unknown;
}
