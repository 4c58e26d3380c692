import { Command } from 'commander';
import { VERSION } from '../shared/version';
import { addAlertsCommand } from './alerts/command';
import { addCompareCommand } from './commands/compare';
import { addConfigCommands } from './commands/config-commands';
import { addDemoCommand } from './commands/demo';
import { addExploreCommands } from './commands/explore';
import { addExplainCommand } from './commands/explain';
import { addErrorsCommand } from './commands/errors';
import { addExportCommand } from './commands/export';
import { addFindingsCommand } from './commands/findings';
import { addImportCommand } from './commands/import';
import { addLogsCommand } from './commands/logs';
import { addMetricsCommand } from './commands/metrics';
import { addPromqlCommand } from './commands/promql';
import { addSessionsCommand } from './commands/sessions';
import { addSqlCommand } from './commands/sql';
import { addTracesCommand } from './commands/traces';
import { addExecCommand } from './exec/command';
import { addEngineFlags } from './flags/engine-flags';
import { globalOptionsOf, warnOfIgnoredFlags } from './flags/ignored-flags';
import { addOpenCommand } from './launch/open';
import { addServeCommand } from './launch/serve';
import { addMcpCommand } from './mcp/command';
import { addTraceCommand } from './trace/command';

/** Every command and flag. The reference is generated from it too. */
export function createProgram(): Command {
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
  addTraceCommand(program);
  addExplainCommand(program);
  addLogsCommand(program);
  addMetricsCommand(program);
  addPromqlCommand(program);
  addExploreCommands(program);
  addSqlCommand(program);
  addErrorsCommand(program);
  addFindingsCommand(program);
  addSessionsCommand(program);
  addCompareCommand(program);
  addImportCommand(program);
  addExportCommand(program);
  addExecCommand(program);
  addAlertsCommand(program);
  addMcpCommand(program);
  warnOfIgnoredFlags(program);
  return program;
}
