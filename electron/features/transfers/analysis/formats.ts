export const EXPORT_FORMATS = ['otlp-json', 'csv', 'jaeger-json', 'parquet'] as const;
export type ExportFormat = (typeof EXPORT_FORMATS)[number];
