export interface ConfigProblemView {
  /** Such as `processors::batch::timeout`; empty when the problem is with the whole text. */
  path: string;
  message: string;
  /** Such as `more.yaml:12`, for a problem that is not in a draft's own text. */
  source?: string;
  /** In the draft, from 1, where known. */
  line?: number;
  column?: number;
}

/** Config text from the editor or from a file that the user opened. */
export interface ConfigDraft {
  text: string;
  rehearse: boolean;
}

/** `POST /api/config/check` with a ConfigDraft. Nothing is started. */
export interface ConfigCheck {
  errors: ConfigProblemView[];
  warnings: ConfigProblemView[];
  /** As YAML, with secrets masked. Empty when there are errors. */
  effective: string;
  /** What rehearsal stands in for, bypasses or changes. */
  substitutions: { component: string; kind: string; message: string }[];
}

/**
 * `GET /api/config`. `PUT /api/config` with a ConfigDraft runs that in its place, and `DELETE /api/config` goes back to
 * the config that Spanlight was started with. Both answer with this, or with a 422 that leaves the old one running.
 */
export interface ConfigResponse extends ConfigDraft, ConfigCheck {
  /** The `--config` values; none for the default config. */
  sources: string[];
  isEdited: boolean;
  /** Spanlight was started with `--rehearse`, so every edit is a rehearsal too. */
  mustRehearse: boolean;
}
