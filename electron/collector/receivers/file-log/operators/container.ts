/** Reads the log files of Docker, containerd and CRI-O. */
import { z } from 'zod';
import { parseJsonLine } from '../../../../formats/log-lines/json';
import { getAttribute, setAttribute, toAttributes } from '../../../../otlp/attributes';
import { DecodeError } from '../../../../otlp/errors';
import type { Value } from '../../../../otlp/model';
import { byteSize } from '../byte-size';
import { Field, type Entry } from './fields';
import { textParser, textSettings } from './parsers';
import { recombineSettings, type RecombineSettings } from './recombine';
import { rfc3339Nanos } from './times';

const FORMATS = ['docker', 'containerd', 'crio'] as const;
type Format = (typeof FORMATS)[number];

export const containerSettings = textSettings.extend({
  format: z.enum(FORMATS).optional(),
  add_metadata_from_filepath: z.boolean().default(true),
  max_log_size: byteSize.prefault('1MiB'),
});
type Settings = z.output<typeof containerSettings>;

const CRI_LINE = /^([^ ]+) (stdout|stderr) ([^ ]*) ?(.*)$/s;
/** The last three parts of a kubelet's path, where rotation adds a date. */
const POD_FOLDER = /^([^_]+)_([^_]+)_([a-f\d-]+)$/;
const RESTART_FILE = /^(\d+)\.log(?:\.\d{8}-\d{6})?$/;

const [TIME, LOG, STREAM] = [new Field('attributes.time'), new Field('attributes.log'), new Field('attributes.stream')];

function parseLine(text: string, wanted: Format | undefined): Value {
  if (wanted ? wanted === 'docker' : text.startsWith('{')) return parseJsonLine(text, false);
  const [, time, stream = '', logtag = '', log = ''] = CRI_LINE.exec(text) ?? [];
  if (time === undefined || (wanted && time.endsWith('Z') !== (wanted === 'containerd'))) {
    throw new DecodeError(`the line is not in the format of ${wanted ?? 'Docker, containerd or CRI-O'}`);
  }
  return { entries: toAttributes({ time, stream, logtag, log }) };
}

function addPodMetadata({ log, resource }: Entry): void {
  const path = getAttribute(log.attributes, 'log.file.path');
  const fix = 'add_metadata_from_filepath: false';
  if (typeof path !== 'string')
    throw new DecodeError(`the pod is read from the path: set include_file_path, or ${fix}`);
  const [folder = '', container = '', file = ''] = path.split(/[/\\]/).slice(-3);
  const [, namespace, pod = '', uid = ''] = POD_FOLDER.exec(folder) ?? [];
  const restarts = RESTART_FILE.exec(file)?.[1];
  if (namespace === undefined || restarts === undefined || /[._]/.test(container)) {
    throw new DecodeError(`the path is not NAMESPACE_POD_UID/CONTAINER/0.log: set ${fix}`);
  }
  setAttribute(resource, 'k8s.namespace.name', namespace);
  setAttribute(resource, 'k8s.pod.name', pod);
  setAttribute(resource, 'k8s.pod.uid', uid);
  setAttribute(resource, 'k8s.container.name', container);
  setAttribute(resource, 'k8s.container.restart_count', restarts);
}

/** Gives whether the entry is from a runtime that splits long lines. */
export function containerParser(settings: Settings): (entry: Entry) => boolean {
  const parse = textParser(settings, (text) => parseLine(text, settings.format));
  return (entry) => {
    const isCri = !settings.parse_from.needText(entry).startsWith('{');
    parse(entry);
    entry.log.time = rfc3339Nanos(TIME.needText(entry));
    TIME.remove(entry);
    entry.log.body = LOG.remove(entry);
    setAttribute(entry.log.attributes, 'log.iostream', STREAM.remove(entry));
    if (settings.add_metadata_from_filepath) addPodMetadata(entry);
    return isCri;
  };
}

/** The parts of a split line have the tag `P`, and the last one `F`. */
export function joiningParts({ max_log_size }: Settings): RecombineSettings {
  return recombineSettings.parse({
    is_last_entry: 'attributes.logtag == "F"',
    combine_field: 'body',
    combine_with: '',
    max_batch_size: 0,
    max_unmatched_batch_size: 0,
    max_log_size,
  });
}
