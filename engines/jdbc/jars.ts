import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { say, words } from '../../catalog/sentence.ts';
import { Unverifiable } from '../errors.ts';

/** The jars that `driver` names. They are looked for only when connecting, since only some workers may have them. */
export function jarsOf(paths: string[]): string[] {
  return paths.flatMap((path) => {
    const found = statSync(path, { throwIfNoEntry: false });
    if (!found) throw new Unverifiable(say`The \`driver\` ${words(path)} does not exist.`);
    if (!found.isDirectory()) return [path];
    const jars = readdirSync(path).filter((name) => /\.jar$/i.test(name));
    if (jars.length === 0) throw new Unverifiable(say`The \`driver\` folder ${words(path)} holds no jar.`);
    return jars.sort().map((name) => join(path, name));
  });
}
