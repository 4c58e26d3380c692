import { Braces } from 'lucide-react';
import type { ReactNode } from 'react';
import {
  exportersInUse,
  feedingSentence,
  inputText,
  whyUnmatched,
} from '../../../electron/features/replay/analysis/wording';
import type { ReplayReport, ReplayResponse } from '../../../electron/features/replay/contract';
import { setParams, useParam } from '../../state/location';
import { openSession } from '../../state/sessions';
import { Button, IconButton, Segmented } from '../../ui/controls/controls';
import { formatCount, plural } from '../../ui/format';
import { Pane, Section } from '../../ui/layout/Pane';
import { copyText } from '../../ui/overlays/Toast';
import { Processors } from './Processors';
import { useRun } from './run';
import { VolumeTable } from './VolumeTable';

interface ReportProps {
  replay: ReplayResponse;
  /** Runs the replay again, with this pipeline fed too. */
  onFeed: (pipeline: string) => void;
}

function Secrets({ secrets }: ReplayReport): ReactNode {
  return (
    <Section title="Secrets that would still leave" count={secrets.length}>
      {secrets.length === 0 && <p className="muted">None was found in what the exporters are given.</p>}
      <ul className="replay-lines">
        {secrets.map(({ title, count, unit, exporters }) => (
          <li key={title + count}>
            <span className="error-text">{title}</span>
            <span className="muted">
              {plural(count, unit)} to <code>{exporters.join(', ')}</code>
            </span>
          </li>
        ))}
      </ul>
    </Section>
  );
}

function UnmatchedRules({ rules, unmatchedRules }: ReplayReport): ReactNode {
  if (rules.length === 0) return null;
  return (
    <Section title="Rules that never matched" count={unmatchedRules.length}>
      {unmatchedRules.length === 0 && <p className="muted">Every rule matched.</p>}
      <ul className="replay-lines">
        {unmatchedRules.map((rule, index) => (
          <li key={index}>
            <code>{rule.text}</code>
            <span className="muted">
              {rule.kind} of <code>{rule.component}</code> · {whyUnmatched(rule)}
            </span>
          </li>
        ))}
      </ul>
    </Section>
  );
}

function Notes({ replay, report, onFeed }: ReportProps & { report: ReplayReport }): ReactNode {
  const { unopened } = useRun();
  const { problems, problemCount, input } = replay;
  const feeding = report.pipelines.flatMap((pipeline) => {
    const sentence = feedingSentence(pipeline, input);
    return sentence === undefined ? [] : { ...pipeline, sentence };
  });
  const notes = new Set([
    ...[...unopened, ...problems].map(({ place, message }) => `${place}: ${message}`),
    ...(problemCount > problems.length
      ? [`The input has ${formatCount(problemCount - problems.length)} more problems.`]
      : []),
    ...report.processors.flatMap(({ id, bypassed, itemsIn }) => (bypassed && itemsIn > 0 ? `${id}: ${bypassed}` : [])),
    ...report.notes,
  ]);
  if (feeding.length + notes.size === 0) return null;
  return (
    <Section title="Notes" count={feeding.length + notes.size}>
      <ul className="replay-lines muted">
        {feeding.map(({ id, sentence, feeding: how }) => (
          <li key={id}>
            {sentence}
            {how === 'own-scope' && (
              <button type="button" className="link" onClick={() => onFeed(id)}>
                Feed it everything
              </button>
            )}
          </li>
        ))}
        {[...notes].map((note) => (
          <li key={note}>{note}</li>
        ))}
      </ul>
    </Section>
  );
}

export function Report({ replay, onFeed }: ReportProps): ReactNode {
  const { reports, comparison, input } = replay;
  const shown = useParam('show') === '1' ? 1 : 0;
  const report = reports[shown] ?? reports[0];
  if (!report) return null;
  const title = `${inputText(input)} through ${reports.map(({ config }) => config).join(' and ')}`;
  const openButton = <Button onClick={() => openSession(report.sessionId, report.counts)}>Open what came out</Button>;
  const header = (
    <>
      <h2 className="truncate spacer" title={title}>
        {title}
      </h2>
      <IconButton
        icon={Braces}
        label="Copy the report as JSON"
        onClick={() => copyText(JSON.stringify(replay, null, 2))}
      />
      {!comparison && openButton}
    </>
  );
  const sent = exportersInUse(report, input).map(({ id, signal, before, after }) => ({
    exporter: id,
    signal,
    first: before,
    second: after,
  }));
  return (
    <Pane label="Report" header={header}>
      <div className="pane-body" tabIndex={0}>
        {comparison && (
          <>
            <Section title={reports.map(({ config }) => config).join(' → ')}>
              <VolumeTable
                label="Comparison"
                rows={comparison.filter(({ first, second }) => first.items + second.items > 0)}
              />
            </Section>
            <div className="replay-switch inline">
              <Segmented
                label="Show the report of"
                value={String(shown)}
                options={reports.map(({ config }, index) => ({ value: String(index), label: config }))}
                onChange={(show) => setParams({ show })}
              />
              <span className="spacer" />
              {openButton}
            </div>
          </>
        )}
        <Section title="Would be sent">
          <VolumeTable label="Would be sent" rows={sent} />
        </Section>
        <Secrets {...report} />
        <Processors processors={report.processors.filter(({ itemsIn }) => itemsIn > 0)} />
        <UnmatchedRules {...report} />
        <Notes replay={replay} report={report} onFeed={onFeed} />
      </div>
    </Pane>
  );
}
