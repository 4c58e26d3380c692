import type { Place } from '../../../formats/log-text/stack-frame';
import type { Preferences } from '../../settings/contract';

type Editor = Preferences['editor'];

/** By the scheme of its URLs. */
export const EDITOR_NAMES: Record<Editor, string> = {
  vscode: 'VS Code',
  cursor: 'Cursor',
  windsurf: 'Windsurf',
  zed: 'Zed',
  idea: 'JetBrains',
};

/** `file` is an absolute path. */
export function editorUrl(editor: Editor, { file, line = 1, column = 1 }: Place): string {
  const slashed = /^[A-Za-z]:\\/.test(file) ? file.replaceAll('\\', '/') : file;
  const path = slashed
    .split('/')
    .map((part, index) => (index === 0 ? part : encodeURIComponent(part)))
    .join('/');
  if (editor === 'idea') return `idea://open?file=${path}&line=${line}`;
  return `${editor}://file/${path.replace(/^\//, '')}:${line}:${column}`;
}

const LOCAL_PATH = String.raw`(?:[A-Za-z]:/)?(?!/|%2[Ff]|%5[Cc])[\w%.!~*'()/-]+`;
const EDITOR_URL = new RegExp(
  String.raw`^(?:(?<scheme>(?!idea)[a-z]+)://file/${LOCAL_PATH}:\d+:\d+|idea://open\?file=/?${LOCAL_PATH}&line=\d+)$`,
);

/** Only what `editorUrl` writes. Editors take other URLs too, which install extensions or reach other machines. */
export function isEditorUrl(address: string): boolean {
  const match = EDITOR_URL.exec(address);
  return match !== null && Object.hasOwn(EDITOR_NAMES, match.groups?.scheme ?? 'idea');
}
