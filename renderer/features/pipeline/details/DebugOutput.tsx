import { Copy } from 'lucide-react';
import { useLayoutEffect, useRef, useState, type ReactNode } from 'react';
import { useApi } from '../../../state/queries';
import { IconButton } from '../../../ui/controls/controls';
import { Section } from '../../../ui/layout/Pane';
import { copyText } from '../../../ui/overlays/Toast';

/** Follows the output while scrolled to its end, and holds it still otherwise. */
export function DebugOutput({ exporter }: { exporter: string }): ReactNode {
  const [held, hold] = useState<string>();
  const { data, error } = useApi('GET /api/pipelines/output/{exporter}', {
    params: { exporter },
    ignoresSession: true,
    follows: held === undefined ? 'everything' : undefined,
  });
  const text = held ?? data?.lines.join('\n') ?? '';
  const box = useRef<HTMLPreElement>(null);
  useLayoutEffect(() => {
    if (held === undefined) box.current?.scrollTo({ top: box.current.scrollHeight });
  }, [text, held]);
  const onScroll = ({ scrollTop, scrollHeight, clientHeight }: HTMLElement): void =>
    hold(scrollHeight - scrollTop - clientHeight > 8 ? text : undefined);
  return (
    <Section title="Output" action={<IconButton icon={Copy} label="Copy the output" onClick={() => copyText(text)} />}>
      <pre ref={box} className="code-box debug-output" tabIndex={0} onScroll={(event) => onScroll(event.currentTarget)}>
        {text || <span className="faint">{error?.message ?? 'It has printed nothing yet.'}</span>}
      </pre>
    </Section>
  );
}
