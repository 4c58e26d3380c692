import { SIGNALS } from '../../../otlp/model';
import type { ComparedVolume, ExporterReport, ReplayReport, Volume } from '../contract';

function total(exporters: ExporterReport[]): Volume {
  const sum = (figure: keyof Volume): number => exporters.reduce((all, { after }) => all + after[figure], 0);
  return { items: sum('items'), bytes: sum('bytes'), series: sum('series') };
}

/** By exporter. Where a signal has several, their sum comes too, since the configs may name them differently. */
export function compareReports(first: ReplayReport, second: ReplayReport): ComparedVolume[] {
  return SIGNALS.flatMap((signal) => {
    const sentBy = ({ exporters }: ReplayReport, id?: string): ExporterReport[] =>
      exporters.filter((each) => each.signal === signal && each.id === (id ?? each.id));
    const ids = [...new Set([...sentBy(first), ...sentBy(second)].map(({ id }) => id))];
    return (ids.length > 1 ? [...ids, undefined] : ids).map((exporter) => ({
      exporter,
      signal,
      first: total(sentBy(first, exporter)),
      second: total(sentBy(second, exporter)),
    }));
  });
}
