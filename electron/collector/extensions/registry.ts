import type { ExtensionDefinition, Registry } from '../component/contract';

export const extensions: Registry<ExtensionDefinition> = {
  bearertokenauth: async () => (await import('./bearer-token-auth')).bearerTokenAuthExtension,
  file_storage: async () => (await import('./file-storage')).fileStorageExtension,
  health_check: async () => (await import('./health')).healthCheckExtension,
  healthcheckv2: async () => (await import('./health')).healthCheckV2Extension,
  pprof: async () => (await import('./pprof')).pprofExtension,
  zpages: async () => (await import('./zpages')).zpagesExtension,
};
