/** Asks the mock model a question that takes a round of tool calls, through the Vercel AI SDK. */
import { createOpenAI } from '@ai-sdk/openai';
import { trace } from '@opentelemetry/api';
import { OTLPTraceExporter } from '@opentelemetry/exporter-trace-otlp-proto';
import { detectResources, envDetector } from '@opentelemetry/resources';
import { BatchSpanProcessor, NodeTracerProvider } from '@opentelemetry/sdk-trace-node';
import { generateText, streamText, tool } from 'ai';
import { z } from 'zod';

const provider = new NodeTracerProvider({
  resource: detectResources({ detectors: [envDetector] }),
  spanProcessors: [new BatchSpanProcessor(new OTLPTraceExporter())],
});
provider.register();

const records = !process.argv.includes('--no-content');
const settings = {
  model: createOpenAI({ baseURL: process.env.MODEL_URL, apiKey: 'made-up' }).chat('mock-large'),
  system: 'You help people pack.',
  tools: {
    get_weather: tool({
      description: "Today's weather",
      inputSchema: z.object({ city: z.string() }),
      execute: ({ city }) => `Rain in ${city}`,
    }),
  },
  maxRetries: 0,
  experimental_telemetry: { isEnabled: true, recordInputs: records, recordOutputs: records },
};
const messages = [{ role: 'user', content: 'What should I pack for Oslo and Lima?' }];

await trace.getTracer('assistant').startActiveSpan('answer', async (span) => {
  const { response } = await generateText({ ...settings, messages });
  await streamText({ ...settings, messages: [...messages, ...response.messages] }).consumeStream();
  span.end();
});
await provider.shutdown();
