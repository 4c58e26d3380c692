import { parseSection } from '../../../../electron/collector/config/section/parse-section';
import { exporters } from '../../../../electron/collector/exporters/registry';

export const NOW_MS = Date.now();
export const NOW = BigInt(NOW_MS) * 1_000_000n;

/** What an exporter would send: `documents` parsed, and `notes` as "kind field" to the detail. */
export async function previewOf(type: string, config, batch, earlier: any[] = []) {
  const definition = await exporters[type]();
  const { value, errors } = parseSection(definition.config, config);
  if (errors.length > 0) throw new Error(errors.map(({ path, message }) => `${path.join('.')}: ${message}`).join('\n'));
  const { documents, notes } = definition.preview!(value, batch, earlier);
  return {
    destinations: documents.map(({ destination }) => destination),
    texts: documents.map(({ text }) => text),
    get documents(): any[] {
      return documents.map(({ text }) => JSON.parse(text));
    },
    notes: Object.fromEntries(notes.map(({ kind, field, detail }) => [`${kind} ${field}`, detail])),
    lost: notes.filter(({ kind }) => kind === 'lost').map(({ field }) => field),
  };
}
