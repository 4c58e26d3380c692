import type { ExtensionDefinition, Registry } from '../component/contract';

export const extensions: Registry<ExtensionDefinition> = {
  basicauth: async () => (await import('./auth/basic')).basicAuthExtension,
  bearertokenauth: async () => (await import('./bearer-token-auth')).bearerTokenAuthExtension,
  file_storage: async () => (await import('./file-storage')).fileStorageExtension,
  googleclientauth: async () => (await import('./auth/google')).googleClientAuthExtension,
  headers_setter: async () => (await import('./auth/headers-setter')).headersSetterExtension,
  health_check: async () => (await import('./health')).healthCheckExtension,
  healthcheckv2: async () => (await import('./health')).healthCheckV2Extension,
  oauth2client: async () => (await import('./auth/oauth2-client')).oauth2ClientExtension,
  pprof: async () => (await import('./pprof')).pprofExtension,
  sigv4auth: async () => (await import('./auth/sigv4')).sigv4AuthExtension,
  zpages: async () => (await import('./zpages')).zpagesExtension,
};
