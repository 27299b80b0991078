import { execFile, execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { Mutex } from 'async-mutex';
import { installFromCondaForge, onPath } from '../../engines/programs.ts';

/** Not under the home folder: as root, PostgreSQL runs as `nobody`, who must be able to read its programs. */
const TOOLS = process.env.LAKEPROOF_TEST_TOOLS ?? `/var/tmp/lakeproof-test-tools-${process.getuid()}`;

/** Servers start at once, but installers share a package cache and take turns. */
export const installing = new Mutex();

async function installed(name, install) {
  const prefix = join(TOOLS, name);
  const mark = join(prefix, '.complete');
  if (existsSync(mark)) return prefix;
  console.log(`Installing ${name} in ${TOOLS}`);
  rmSync(prefix, { recursive: true, force: true });
  mkdirSync(TOOLS, { recursive: true });
  await install(prefix);
  writeFileSync(mark, '');
  return prefix;
}

export function fromCondaForge(name, packages) {
  const install = async (prefix) => {
    if (!(await installFromCondaForge(prefix, packages))) throw new Error('it needs micromamba or conda on PATH');
  };
  return installing.runExclusive(() => installed(name, install));
}

/** A folder with the jars that are named as `group:artifact:version[:classifier]`, without their dependencies. */
export function fromMaven(name, artifacts) {
  const items = artifacts.map((coordinates) => {
    const tags = ['groupId', 'artifactId', 'version', 'classifier'];
    const parts = coordinates.split(':').map((part, at) => `<${tags[at]}>${part}</${tags[at]}>`);
    return `<artifactItem>${parts.join('')}</artifactItem>`;
  });
  const install = async (prefix) => {
    if (!onPath('mvn')) throw new Error('it needs Maven on PATH');
    mkdirSync(prefix);
    writeFileSync(
      join(prefix, 'pom.xml'),
      `<project><modelVersion>4.0.0</modelVersion><groupId>test</groupId><artifactId>jars</artifactId><version>1</version>
        <build><plugins><plugin><artifactId>maven-dependency-plugin</artifactId><configuration>
          <outputDirectory>.</outputDirectory><artifactItems>${items.join('')}</artifactItems>
        </configuration></plugin></plugins></build></project>`,
    );
    await promisify(execFile)('mvn', ['-q', '-B', 'dependency:copy'], { cwd: prefix });
  };
  return installing.runExclusive(() => installed(name, install));
}

/** Unpacks the system's own packages into a folder, which needs no root. */
export function fromDebian(name, packages, optionalPackages) {
  return installed(name, (prefix) => {
    if (!onPath('apt-get')) throw new Error('it is not in conda-forge, and there is no apt-get');
    const work = join(prefix, 'apt');
    mkdirSync(join(work, 'lists', 'partial'), { recursive: true });
    const own = ['-o', `Dir::State::Lists=${work}/lists`, '-o', `Dir::Cache=${work}`, '-o', 'Debug::NoLocking=1'];
    const apt = (...words) => execFileSync('apt-get', [...own, '-qq', ...words], { cwd: work, stdio: 'pipe' });
    apt('update');
    apt('download', ...packages);
    for (const optional of optionalPackages) {
      try {
        apt('download', optional);
      } catch {
        // Libraries change their names between releases; a needed one shows when the server starts.
      }
    }
    for (const file of readdirSync(work).filter((entry) => entry.endsWith('.deb'))) {
      execFileSync('dpkg', ['-x', join(work, file), prefix]);
    }
    rmSync(work, { recursive: true });
  });
}
