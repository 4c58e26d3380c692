#!/usr/bin/env node
import { Command } from 'commander';
import { exitCleanlyWithoutTerminal, surviveClosed } from '../engine/standard-streams';
import { VERSION } from '../engine/version';
import { messageOf } from '../otlp/errors';
import { addAlertsCommand } from './alerts/command';
import { addCompareCommand } from './compare';
import { addConfigCommands } from './config-commands';
import { addDemoCommand } from './demo';
import { addEngineFlags } from './engine-flags';
import { addExecCommand } from './exec/command';
import { addExportCommand } from './export';
import { addFindingsCommand } from './findings';
import { globalOptionsOf, warnOfIgnoredFlags } from './ignored-flags';
import { addImportCommand } from './import';
import { addLogsCommand } from './logs';
import { addMcpCommand } from './mcp/command';
import { addMetricsCommand } from './metrics';
import { addOpenCommand } from './open';
import { addServeCommand } from './serve';
import { addSessionsCommand } from './sessions';
import { printable } from './terminal';
import { addTracesCommand } from './traces';

const program = new Command('spanlight')
  .description('A telemetry viewer for local development: an OpenTelemetry Collector you can see inside.')
  .version(VERSION)
  .configureOutput({ outputError: (text, write) => write(text.replace(/^error:/, 'spanlight:')) })
  .configureHelp({ showGlobalOptions: true, visibleGlobalOptions: globalOptionsOf });

addEngineFlags(program);
addOpenCommand(program);
addServeCommand(program);
addConfigCommands(program);
addDemoCommand(program);
addTracesCommand(program);
addLogsCommand(program);
addMetricsCommand(program);
addFindingsCommand(program);
addSessionsCommand(program);
addCompareCommand(program);
addImportCommand(program);
addExportCommand(program);
addExecCommand(program);
addAlertsCommand(program);
addMcpCommand(program);
warnOfIgnoredFlags(program);
surviveClosed(process.stderr);
exitCleanlyWithoutTerminal();

try {
  await program.parseAsync();
} catch (error) {
  console.error(`spanlight: ${messageOf(error).split('\n').map(printable).join('\n')}`);
  process.exitCode = 1;
}
