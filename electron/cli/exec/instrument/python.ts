import { mkdir, readdir, rename, writeFile } from 'node:fs/promises';
import { delimiter, join } from 'node:path';
import { z } from 'zod';
import { findProgram, interpreterOf, programName, startOf } from '../programs';
import type { CommandLine } from '../programs';
import { copyShipped, installOnce, runTool, shippedFile } from './install';
import { mentionOf } from './language';
import type { Language, Launch } from './language';

/** The oldest Python that each list of pins runs on, newest first. */
const OLDEST_MINORS = [10, 9];
const HOOK_FILES = ['sitecustomize.py', 'spanlight_process.py', 'spanlight_start.py'];
const INTERPRETER = /^(?:python|pypy)[\d.]*[wt]?$|^py$/;
const VENV_PYTHON = process.platform === 'win32' ? 'Scripts/python.exe' : 'bin/python';

/** How each is asked for the project's interpreter. */
const ENVIRONMENT_MANAGERS = new Map([
  ['uv', ['python', 'find']],
  ['poetry', ['env', 'info', '--executable']],
  ['pipenv', ['--py']],
  ['pdm', ['info', '--python']],
]);

/** Python 2 can run this too, and is then told that it is too old. */
const DESCRIBE = [
  'import json, platform, sys',
  'base = getattr(sys, "_base_executable", sys.executable)',
  'kind = platform.python_implementation().lower() + getattr(sys, "abiflags", "") + "-" + platform.machine()',
  'print(json.dumps(dict(path=sys.executable, base=base, version=sys.version_info[:2], kind=kind)))',
].join('; ');

const Interpreter = z.object({
  path: z.string(),
  base: z.string(),
  version: z.tuple([z.number(), z.number()]),
  kind: z.string(),
});
type Interpreter = z.infer<typeof Interpreter>;

/** The likeliest first. */
async function* candidates({ command, programs }: Launch): AsyncGenerator<string> {
  for (const program of programs) {
    const name = programName(program.name);
    const question = ENVIRONMENT_MANAGERS.get(name);
    if (question) yield (await runTool({ ...program, args: question }).catch(() => '')).trim();
    // A script may activate an environment before it says a bare `python`.
    else if (!INTERPRETER.test(name)) yield interpreterOf(startOf(findProgram(program) ?? '')) ?? '';
    else if (program.name === command.name || name !== program.name) yield program.name;
  }
  for (const venv of [command.env.VIRTUAL_ENV, '.venv', 'venv']) if (venv) yield join(venv, VENV_PYTHON);
  yield* [...programs.map(({ name }) => name), 'python3', 'python', 'py'];
}

async function findInterpreter(launch: Launch): Promise<Interpreter> {
  for await (const name of candidates(launch)) {
    if (!INTERPRETER.test(programName(name))) continue;
    // Without site, and from outside the project, so that none of the app's code runs.
    const args = ['-E', '-S', '-c', `import sys; del sys.path[0]; ${DESCRIBE}`];
    const answer = await runTool({ ...launch.command, name, args }).catch(() => undefined);
    if (answer !== undefined) return Interpreter.parse(JSON.parse(answer));
  }
  throw new Error('No Python interpreter was found.');
}

/** A virtual environment may have no pip, as those of uv don't. */
async function findInstaller(command: CommandLine, { path, base }: Interpreter): Promise<CommandLine> {
  const pip = ['install', '--no-input', '--disable-pip-version-check', '--retries=1', '--no-compile'];
  const installers: [string, string[], string[]][] = [
    [path, ['-m', 'pip'], pip],
    [base, ['-m', 'pip'], pip],
    ['uv', [], ['pip', 'install', '--python', path]],
    ['pip3', [], ['--python', path, ...pip]],
  ];
  const env = { ...command.env, PIP_REQUIRE_VIRTUALENV: '0', PIP_USER: '0' };
  for (const [name, program, args] of installers) {
    const works = await runTool({ ...command, name, args: [...program, '--version'] }).then(Boolean, () => false);
    if (works) return { ...command, name, args: [...program, ...args], env };
  }
  throw new Error(`There is no pip or uv for ${path}.`);
}

async function install(launch: Launch, interpreter: Interpreter): Promise<string> {
  const [major, minor] = interpreter.version;
  const oldest = OLDEST_MINORS.find((each) => major === 3 && minor >= each);
  if (oldest === undefined) {
    throw new Error(`${interpreter.path} is Python ${major}.${minor}, and OpenTelemetry needs 3.9 or later.`);
  }
  const pins = await shippedFile(`python/requirements-3.${oldest}.txt`);
  return installOnce(launch, {
    name: `python-${major}.${minor}-${interpreter.kind}`,
    pins,
    what: `opentelemetry-distro ${/^opentelemetry-distro==(\S+)/m.exec(pins)?.[1]} and its instrumentations with pip`,
    async into(folder) {
      const installer = await findInstaller(launch.command, interpreter);
      const [list, libraries] = [join(folder, 'requirements.txt'), join(folder, 'libraries')];
      await writeFile(list, pins);
      const flags = ['--quiet', '--no-deps', '--only-binary', ':all:', '--target', libraries, '--requirement', list];
      await runTool({ ...installer, args: [...installer.args, ...flags] });
      // Apart, since the app's own copy of a library must win, while OpenTelemetry's parts must match each other.
      await mkdir(join(folder, 'sdk'));
      for (const name of (await readdir(libraries)).filter((each) => each.startsWith('opentelemetry'))) {
        await rename(join(libraries, name), join(folder, 'sdk', name));
      }
    },
  });
}

export const python: Language = {
  name: 'Python',
  programs:
    /^(?:(?:python|pypy)[\d.]*[wt]?|py|uvx?|poetry|pipenv|pdm|hatch|uvicorn|gunicorn|hypercorn|daphne|granian|flask|fastapi|django-admin|celery|streamlit|pytest|opentelemetry-instrument|.*\.py)$/,
  projectFiles: /^(?:pyproject\.toml|requirements\.txt|Pipfile|setup\.py|manage\.py)$/,
  remedy:
    'The first run needs Python 3.9 or later, pip and its index. Try again with those, or install opentelemetry-distro ' +
    'yourself and put opentelemetry-instrument before your command.',

  // An SDK that the app's code sets up is noticed by the start-up hook.
  ownInstrumentation: (launch) => Promise.resolve(mentionOf(/opentelemetry-instrument(?=$|\.exe$)/, launch)),

  async instrument(launch) {
    const hook = join(await install(launch, await findInterpreter(launch)), 'hook');
    await copyShipped('python', HOOK_FILES, hook);
    const { command } = launch;
    const own = command.env.PYTHONPATH?.split(delimiter).filter((entry) => entry !== hook) ?? [];
    const env = {
      // Into a pipe, print() would hold its lines back.
      PYTHONUNBUFFERED: '1',
      OTEL_EXPERIMENTAL_RESOURCE_DETECTORS: 'host,os,process',
      ...command.env,
      PYTHONPATH: [hook, ...(command.env.PYTHONPATH ? own : [])].join(delimiter),
    };
    return { ...command, env };
  },
};
