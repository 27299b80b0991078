import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { say, words } from '../../catalog/sentence.ts';
import { messageOf, Unverifiable } from '../errors.ts';
import { cacheFolder, installFromCondaForge, onPath } from '../programs.ts';

const OLDEST_VERSION = 17;

let finding: Promise<string> | undefined;

/** The `java` of a JDK that can run a source file. One that the machine lacks is installed. */
export function findJava(): Promise<string> {
  finding ??= findOrInstall().catch((error: unknown) => {
    finding = undefined;
    throw error;
  });
  return finding;
}

async function findOrInstall(): Promise<string> {
  const prefix = join(cacheFolder(), `openjdk-${OLDEST_VERSION}`);
  const installed = join(prefix, 'bin', 'java');
  const { JAVA_HOME } = process.env;
  for (const java of [JAVA_HOME && join(JAVA_HOME, 'bin', 'java'), onPath('java'), installed])
    if (java && (await hasCompiler(java))) return java;
  const failure = await installFromCondaForge(prefix, [`openjdk=${OLDEST_VERSION}`]).then(
    (isInstalled) => (isInstalled ? undefined : 'neither micromamba nor conda is installed'),
    (error: unknown) => messageOf(error).trim().split('\n').at(-1),
  );
  if (failure === undefined) return installed;
  throw new Unverifiable(
    say`A \`jdbc\` connection needs a JDK of version ${OLDEST_VERSION} or later, not only a JRE, and none could be fetched (${words(failure)}). Put its \`java\` on PATH, or set JAVA_HOME.`,
  );
}

async function hasCompiler(java: string): Promise<boolean> {
  const listing = await promisify(execFile)(java, ['--list-modules']).catch(() => undefined);
  return Number(/^jdk\.compiler@(\d+)/m.exec(listing?.stdout ?? '')?.[1]) >= OLDEST_VERSION;
}
