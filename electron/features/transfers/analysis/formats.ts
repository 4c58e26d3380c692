export const EXPORT_FORMATS = ['otlp-json', 'csv', 'jaeger-json'] as const;
export type ExportFormat = (typeof EXPORT_FORMATS)[number];
