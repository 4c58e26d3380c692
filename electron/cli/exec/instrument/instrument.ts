/** `--instrument`: adds a language's official auto-instrumentation through the command's environment. */
import { messageOf } from '../../../shared/errors';
import { programsOf } from '../programs';
import type { CommandLine } from '../programs';
import { detectLanguages } from './detect';
import type { Say } from './language';

/** Where it can't help, it says what to do, and the command is left as it is. */
export async function instrumented(given: CommandLine, dataDir: string, say: Say): Promise<CommandLine> {
  const detected = detectLanguages(programsOf(given), given.cwd);
  if (detected.length === 0) {
    say(
      `--instrument found no Node, Python or Java in "${given.name}" or in this folder. Run it from the project's ` +
        'folder, or name the interpreter, as in "-- python app.py". Other languages need their OpenTelemetry SDK.',
    );
  }
  let command = given;
  for (const { language, programs } of detected) {
    if ('advice' in language) {
      say(`--instrument can't add anything to ${language.name}. ${language.advice}`);
      continue;
    }
    const launch = { command, programs, dataDir, say };
    try {
      const own = await language.ownInstrumentation(launch);
      if (own === undefined) command = await language.instrument(launch);
      else say(`This ${language.name} app brings its own OpenTelemetry (${own}), so nothing is added.`);
    } catch (error) {
      for (const line of `${language.name} can't be instrumented: ${messageOf(error)}`.split('\n')) say(line);
      say(`${language.remedy} The command runs without it.`);
    }
  }
  return command;
}
