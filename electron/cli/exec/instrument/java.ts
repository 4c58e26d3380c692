import { readdir } from 'node:fs/promises';
import { delimiter, join, resolve } from 'node:path';
import { promisify } from 'node:util';
import type { Entry, ZipFile } from 'yauzl';
import { findProgram, programName, startOf } from '../programs';
import type { CommandLine } from '../programs';
import { copyShipped, installOnce, runTool } from './install';
import { mentionOf, withOption } from './language';
import type { Language, Launch } from './language';

const AGENT = 'io.opentelemetry.javaagent:opentelemetry-javaagent:2.34.0';
const COPY_GOAL = 'org.apache.maven.plugins:maven-dependency-plugin:3.8.1:copy';
const AGENT_OFF = '-Dotel.javaagent.enabled=false';
const CLOUD_DETECTORS_OFF = Object.fromEntries(
  ['AWS', 'AZURE', 'GCP', 'CLOUDFOUNDRY'].map((cloud) => [`OTEL_RESOURCE_PROVIDERS_${cloud}_ENABLED`, 'false']),
);
/** These run the app in Maven's own JVM. */
const IN_MAVEN = /^(?:exec:java|jetty:run|tomcat\d?:run)(?:@|$)/;
const OWN_AGENT = /-javaagent:.*(?:opentelemetry|otel)[^\\/]*\.jar/i;
/** In a build file or a class path. The API alone sends nothing, and the agent takes up its spans. */
const OWN_SDK =
  /opentelemetry-(?:sdk(?!-testing)|exporter-otlp|spring-boot-starter)|quarkus-opentelemetry|spring-boot-starter-opentelemetry|io\/opentelemetry\/sdk\//;

async function namesInJar(path: string): Promise<string[]> {
  const { default: yauzl } = await import('yauzl');
  const jar = await promisify<string, ZipFile>(yauzl.open)(path);
  const names: string[] = [];
  jar.on('entry', ({ fileName }: Entry) => names.push(fileName));
  return new Promise((done, fail) => jar.on('end', () => done(names)).on('error', fail));
}

/** What tells of a program's libraries: the names in its jar and class path, or else its build file. */
async function librariesOf({ name, args, cwd }: CommandLine): Promise<string[]> {
  if (programName(name) !== 'java') {
    return ['pom.xml', 'build.gradle', 'build.gradle.kts'].map((file) => startOf(join(cwd, file)));
  }
  const paths = args.flatMap((arg, at) =>
    /^(?:-jar|-cp|-classpath|--class-path)$/.test(arg) ? (args[at + 1]?.split(delimiter) ?? []) : [],
  );
  const lists = paths.map((path) =>
    (path.endsWith('*') ? readdir(resolve(cwd, path.slice(0, -1))) : namesInJar(resolve(cwd, path))).catch(() => []),
  );
  return [...paths, ...(await Promise.all(lists)).flat()];
}

function install(launch: Launch): Promise<string> {
  const { command } = launch;
  return installOnce(launch, {
    name: 'java',
    pins: AGENT,
    what: `${AGENT} with Maven`,
    into(cwd) {
      const name = findProgram({ ...command, name: 'mvn' }) ?? findProgram({ ...command, name: './mvnw' }) ?? 'mvn';
      const args = ['-B', '-q', COPY_GOAL, `-Dartifact=${AGENT}`, '-DoutputDirectory=.', '-Dmdep.stripVersion'];
      // Away from the project, whose pom.xml Maven would read.
      return runTool({ ...command, name, args, cwd });
    },
  });
}

export const java: Language = {
  name: 'Java',
  programs: /^(?:javaw?|mvnw?|gradlew?|kotlin)$/,
  projectFiles: /^(?:pom\.xml|build\.gradle(?:\.kts)?)$/,
  remedy:
    'The first run needs Maven and its repository. Try again with those, or download opentelemetry-javaagent.jar ' +
    'and give it to java with -javaagent.',

  async ownInstrumentation(launch) {
    const agent = mentionOf(OWN_AGENT, launch, ['JAVA_TOOL_OPTIONS', 'JDK_JAVA_OPTIONS', '_JAVA_OPTIONS', 'JAVA_OPTS']);
    const programs = launch.programs.length > 0 ? launch.programs : [launch.command];
    const libraries = (await Promise.all(programs.map(librariesOf))).flat();
    return agent ?? libraries.map((text) => (OWN_SDK.exec(text) ?? OWN_AGENT.exec(text))?.[0]).find(Boolean);
  },

  async instrument(launch) {
    const folder = await install(launch);
    const { command } = launch;
    const jar = join(folder, 'opentelemetry-javaagent.jar');
    // The JVM takes either kind of quotes here, and no escapes.
    const quote = jar.includes('"') ? "'" : '"';
    const options = withOption(command.env.JAVA_TOOL_OPTIONS, `${quote}-javaagent:${jar}${quote}`);
    const env: NodeJS.ProcessEnv = { ...CLOUD_DETECTORS_OFF, ...command.env };
    if (/^gradlew?$/.test(programName(command.name))) {
      // Gradle's daemon outlives the command, so only the JVMs that it starts for the app get the agent.
      await copyShipped('java', ['init.gradle'], folder);
      const args = ['--init-script', join(folder, 'init.gradle'), ...command.args];
      return { ...command, args, env: { ...env, SPANLIGHT_JAVA_TOOL_OPTIONS: options } };
    }
    // These two reach the build tool's own JVM, and not those that it starts.
    if (!mentionOf(IN_MAVEN, launch)) env.MAVEN_OPTS = withOption(env.MAVEN_OPTS, AGENT_OFF);
    env.GRADLE_OPTS = withOption(env.GRADLE_OPTS, `${AGENT_OFF} -Dorg.gradle.daemon=false`);
    return { ...command, env: { ...env, JAVA_TOOL_OPTIONS: options } };
  },
};
