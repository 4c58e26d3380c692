/** The commands, with their arguments and flags, as `--help` knows them. */
import type { Command, Option } from 'commander';
import { engineOptions } from '../../electron/cli/flags/engine-flags';
import { globalOptionsOf } from '../../electron/cli/flags/ignored-flags';
import { createProgram } from '../../electron/cli/program';
import { code, codes, paragraphs, sentence, table } from './markdown';
import type { Parts } from './markdown';

const nameOf = (command: Command): string =>
  command.parent ? `${nameOf(command.parent)} ${command.name()}` : command.name();

const commandsUnder = (command: Command): Command[] =>
  command.commands.flatMap((each) => [each, ...commandsUnder(each)]);

function defaultOf(option: Option): string {
  // The real one differs between machines.
  if (option.long === '--data-dir') return 'The [data folder](data.md)';
  if (option.defaultValueDescription) return sentence(option.defaultValueDescription);
  const text = String((option.defaultValue as unknown) ?? '');
  return text && code(text);
}

function flagRow(option: Option): string[] {
  const [, meaning = option.description, stated] = /^(.*) \(default: (.*)\)$/.exec(option.description) ?? [];
  const choices = option.argChoices ? `: ${codes(option.argChoices)}` : '';
  return [code(option.flags), sentence(meaning) + choices, stated ? sentence(stated) : defaultOf(option)];
}

function sharedFlagsOf(command: Command): string {
  const shared = engineOptions().map((option) => `--${option.name()}`);
  const read = shared.filter((flag) => globalOptionsOf(command).some(({ long }) => long === flag));
  return `Shared flags: ${read.length === shared.length ? 'all' : codes(read) || 'none'}.`;
}

function describeCommand(command: Command): string {
  const argumentRows = command.registeredArguments
    .filter(({ description }) => description)
    .map((argument) => [code(argument.name()), sentence(argument.description), '']);
  const flagRows = command.options.filter(({ hidden }) => !hidden).map(flagRow);
  return paragraphs(
    `### ${nameOf(command)}`,
    sentence(command.description()).replace(/\.?$/, '.'),
    `\`\`\`text\n${nameOf(command)} ${command.usage()}\n\`\`\``,
    table(['Argument or flag', 'Meaning', 'Default'], [...argumentRows, ...flagRows]),
    sharedFlagsOf(command),
  );
}

export function commandParts(): Parts {
  const commands = commandsUnder(createProgram());
  const indexRow = (command: Command): string[] => [
    `[${code(nameOf(command))}](#${nameOf(command).replaceAll(' ', '-')})`,
    sentence(command.summary() || command.description()),
  ];
  return {
    'command index': table(['Command', 'Use it to'], commands.map(indexRow)),
    'shared flags': table(['Flag', 'Meaning', 'Default'], engineOptions().map(flagRow)),
    commands: paragraphs(...commands.map(describeCommand)),
  };
}
