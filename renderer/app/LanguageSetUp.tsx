import { Copy } from 'lucide-react';
import type { ReactNode } from 'react';
import { setParams, useParam } from '../state/location';
import { Button, Segmented } from '../ui/controls/controls';
import { copyText } from '../ui/overlays/Toast';

interface SetUp {
  value: string;
  label: string;
  how: string;
  /** The command that starts the app, where the code is not one. */
  run?: string;
  /** It is given the address of the OTLP receiver. */
  code: (url: string) => string;
}

const NO_CHANGE = 'Run this in your project’s folder, with your own command. It needs no change to the project.';

const NODE: SetUp = {
  value: 'node',
  label: 'Node',
  how: NO_CHANGE,
  code: () => 'spanlight exec --instrument -- npm start',
};

const SET_UPS: SetUp[] = [
  NODE,
  { value: 'python', label: 'Python', how: NO_CHANGE, code: () => 'spanlight exec --instrument -- python app.py' },
  { value: 'java', label: 'Java', how: NO_CHANGE, code: () => 'spanlight exec --instrument -- java -jar app.jar' },
  {
    value: 'go',
    label: 'Go',
    how: 'Put this in main, and wrap your handlers with otelhttp.',
    run: 'go run .',
    code: () => `// Modules: go.opentelemetry.io/otel, its sdk, and its otlptracehttp
exporter, err := otlptracehttp.New(ctx)
if err != nil { log.Fatal(err) }
provider := sdktrace.NewTracerProvider(sdktrace.WithBatcher(exporter))
defer provider.Shutdown(ctx)
otel.SetTracerProvider(provider)
otel.SetTextMapPropagator(propagation.TraceContext{})`,
  },
  {
    value: 'dotnet',
    label: '.NET',
    how: 'Add these packages, and this to Program.cs.',
    run: 'dotnet run',
    code: () => `// OpenTelemetry.Extensions.Hosting
// OpenTelemetry.Exporter.OpenTelemetryProtocol
// OpenTelemetry.Instrumentation.AspNetCore
builder.Services.AddOpenTelemetry()
    .WithTracing(t => t.AddAspNetCoreInstrumentation())
    .WithMetrics(m => m.AddAspNetCoreInstrumentation())
    .WithLogging()
    .UseOtlpExporter();`,
  },
  {
    value: 'rust',
    label: 'Rust',
    how: 'Put this in main, and shut the provider down at its end.',
    run: 'cargo run',
    code: () => `// cargo add opentelemetry opentelemetry_sdk opentelemetry-otlp
let exporter = opentelemetry_otlp::SpanExporter::builder()
    .with_http().build()?;
let provider = opentelemetry_sdk::trace::SdkTracerProvider::builder()
    .with_batch_exporter(exporter).build();
opentelemetry::global::set_tracer_provider(provider.clone());`,
  },
  {
    value: 'browser',
    label: 'Browser',
    how: 'Load this before the rest of your page’s code. A page on localhost may send as it is.',
    code: (url) => `// From @opentelemetry: sdk-trace-web, exporter-trace-otlp-http,
// resources, instrumentation and instrumentation-fetch
const url = '${url}/v1/traces';
const exporter = new OTLPTraceExporter({ url });
new WebTracerProvider({
  resource: resourceFromAttributes({ 'service.name': 'web' }),
  spanProcessors: [new BatchSpanProcessor(exporter)],
}).register();
const fetches = new FetchInstrumentation({ ignoreUrls: [url] });
registerInstrumentations({ instrumentations: [fetches] });`,
  },
];

/** How to get telemetry out of an app that has none. */
export function LanguageSetUp({ url }: { url: string }): ReactNode {
  const chosen = useParam('language');
  const { value, how, run, code } = SET_UPS.find((each) => each.value === chosen) ?? NODE;
  const choose = (language: string): void => setParams({ language }, { replace: true });
  return (
    <div className="welcome-card welcome-set-up">
      <header>
        <Segmented label="Language" value={value} onChange={choose} options={SET_UPS} />
        <Button variant="ghost" icon={Copy} onClick={() => copyText(code(url))}>
          Copy code
        </Button>
      </header>
      <pre>{code(url)}</pre>
      <p className="muted">
        {how}
        {run && (
          <>
            {' '}
            Then run <code>spanlight exec -- {run}</code>
          </>
        )}
      </p>
    </div>
  );
}
