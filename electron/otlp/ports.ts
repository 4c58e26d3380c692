export const OTLP_DEFAULT_PORTS = { grpc: 4317, http: 4318 };
