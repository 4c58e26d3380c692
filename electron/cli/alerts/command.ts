import { InvalidArgumentError, Option } from 'commander';
import type { Command } from 'commander';
import { parseSeconds } from '../../shared/duration';
import { ALERT_MEASURES, SMTP_SECURITIES, WEBHOOK_PRESETS } from '../../store/settings/schemas/names';

function seconds(text: string): number {
  const parsed = parseSeconds(text);
  if (parsed === undefined) throw new InvalidArgumentError('It is a duration such as 30s, 5m or 1h.');
  return parsed;
}

function number(text: string): number {
  if (text.trim() === '' || !Number.isFinite(Number(text))) throw new InvalidArgumentError('It is a number.');
  return Number(text);
}

export function addAlertsCommand(program: Command): void {
  const alerts = program.command('alerts').description('list, add and remove alert rules');
  alerts
    .command('list', { isDefault: true })
    .description('list the rules and their states')
    .option('--json', "print the API's answer")
    .action(async (_options, command: Command) => (await import('./actions')).list(command.optsWithGlobals()));
  alerts
    .command('add')
    .description('add a rule, and print its id')
    .argument('<name>')
    .argument('[query...]', 'a search: the records to count, or the series of the metric')
    .addOption(new Option('--logs', 'count logs (default: traces)').conflicts('metric'))
    .option('--metric <name>', 'watch this metric')
    .addOption(
      new Option(
        '--promql <query>',
        'fire while this returns any series, or with --above or --below, any such value',
      ).conflicts(['logs', 'metric', 'measure', 'window']),
    )
    .addOption(new Option('--measure <measure>', 'what to take of the metric').choices(ALERT_MEASURES))
    .addOption(new Option('--above <n>', 'fire above this (default: 0)').argParser(number).conflicts('below'))
    .option('--below <n>', 'fire below this', number)
    .option('--window <duration>', 'how far to look back (default: 1m)', seconds)
    .option('--for <duration>', 'how long the condition has to hold (default: 0s)', seconds)
    .option('--webhook <url>', 'post to this URL when the alert fires or resolves')
    .addOption(new Option('--preset <service>', "post this service's own body").choices(WEBHOOK_PRESETS))
    .option('--routing-key <key>', "PagerDuty's integration key")
    .option('--email <addresses>', 'mail these, separated by commas, when the alert fires or resolves')
    .option('--email-from <address>', 'the sender (default: the first recipient)')
    .option('--smtp <host[:port]>', 'the server that takes the email')
    .addOption(new Option('--smtp-security <how>', 'how to connect (default: starttls)').choices(SMTP_SECURITIES))
    .option('--smtp-user <name>', 'log in as this user')
    .option('--smtp-password-env <name>', "the variable of Spanlight's environment that holds the password")
    .action(async (name: string, query: string[], _options, command: Command) =>
      (await import('./actions')).add(name, query.join(' '), command.optsWithGlobals()),
    );
  alerts
    .command('remove')
    .description('remove a rule')
    .argument('<rule>', 'its id or name')
    .action(async (rule: string, _options, command: Command) =>
      (await import('./actions')).remove(rule, command.optsWithGlobals()),
    );
}
