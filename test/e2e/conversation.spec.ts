import { chat, json, numberedSpan, said, text, TRACE } from '../features/conversation/spans';
import { span, traceId, traces } from '../support/telemetry';
import { expect, expectAccessible, rowsOf, test } from './fixtures';

const PIXEL = 'iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mNk+M9QDwADhgGAWjR9awAAAABJRU5ErkJggg==';

test('a conversation is read, grows, takes a price and loads nothing that it names', async ({ page, app }) => {
  const remote = `${app.httpUrl}/pixel.png`;
  const requested: string[] = [];
  page.on('request', (request) => requested.push(request.url()));
  const images = [
    { type: 'blob', mime_type: 'image/png', content: PIXEL },
    { type: 'uri', modality: 'image', uri: remote },
  ];
  const asked = [said('system', 'Be brief.'), { role: 'user', parts: [text('Weather here?'), ...images] }];
  const toolCall = { type: 'tool_call', id: 'c1', name: 'weather', arguments: { city: 'Lima' } };
  const plan = { role: 'assistant', parts: [{ type: 'reasoning', content: 'It looks like Lima.' }, toolCall] };
  const result = { role: 'tool', parts: [{ type: 'tool_call_response', id: 'c1', response: 'no data' }] };
  const answer = `**Sorry** <b>html</b> ![map](${remote}) [run](javascript:alert(1)) [docs](${remote})`;
  const messages = (input: object[], output: object) => ({
    'gen_ai.input.messages': json(input),
    'gen_ai.output.messages': json([output]),
  });
  const tool = { 'gen_ai.tool.name': 'weather', 'gen_ai.tool.call.id': 'c1' };
  await app.product.send(
    traces([
      span({ traceId: traceId(1) }),
      numberedSpan(1, chat(1000, 100, messages(asked, plan))),
      numberedSpan(2, tool, { statusCode: 2, statusMessage: 'Timed out' }),
    ]),
  );
  const open = (path: string) => page.goto(new URL(path, page.url()).href);
  const tab = page.getByRole('radio', { name: 'Conversation' });
  await open(`/traces?trace=${traceId(1)}&tab=conversation`);
  await expect(page.getByRole('radio', { name: 'Waterfall' })).toBeChecked();
  await expect(tab).toBeHidden();

  await open(`/traces?trace=${TRACE}`);
  await tab.click();
  const conversation = page.getByRole('region', { name: 'Conversation' });
  await expect(conversation.getByRole('img', { name: 'Attached image' })).toHaveJSProperty('naturalWidth', 1);
  await app.product.send(
    traces([numberedSpan(3, chat(2000, 50, messages([...asked, plan, result], said('assistant', answer))))]),
  );
  const totals = page.getByRole('status').filter({ hasText: 'model calls' });
  await expect(totals).toContainText(/3,000 tokens in\s*150 out/);
  await expect(conversation.getByText('Weather here?')).toHaveCount(1);
  await expect(conversation.getByRole('group', { name: 'Tool weather' })).toContainText(/Lima.*no data.*Timed out/);
  await expect(conversation.locator('strong')).toHaveText('Sorry');
  await expect(conversation).toContainText('<b>html</b>');
  await expect(conversation.getByRole('link')).toHaveText([remote, 'Image, not loaded: map', 'docs']);
  await conversation.getByText('3 earlier messages').click();
  await expect(conversation.getByText('Weather here?')).toHaveCount(2);
  await expectAccessible(page);

  await page.getByRole('radio', { name: 'Raw' }).click();
  await expect(conversation).toContainText(answer);

  await conversation.getByRole('button', { name: 'Set price' }).first().click();
  await page.getByLabel('Input', { exact: true }).fill('2');
  await page.getByLabel('Output').fill('10');
  await page.keyboard.press('Enter');
  await expect(totals).toContainText('$0.0075');

  await app.product.send(traces([numberedSpan(4, chat(1, 1))]));
  await expect(conversation).toContainText('OTEL_INSTRUMENTATION_GENAI_CAPTURE_MESSAGE_CONTENT=true');

  await open('/explore?preset=models');
  await expect(rowsOf(page, 'Groups')).toHaveText([/small.*3,001.*151/]);
  expect(requested).not.toContain(remote);
});
