import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { delimiter, join } from 'node:path';
import { createInterface } from 'node:readline';
import { findJava } from '../../../engines/jdbc/java.ts';

/** Writes through a `jdbc` connection's driver, with none of the product's code but its finding of Java. */
export async function sqlRunner({ url, user = '', password = '', driver }) {
  const jars = [driver].flat().map((path) => (path.endsWith('.jar') ? path : join(path, '*')));
  const flags = ['-XX:TieredStopAtLevel=1', '-XX:+UseSerialGC', '-Duser.timezone=UTC', '-cp', jars.join(delimiter)];
  const child = spawn(await findJava(), [...flags, join(import.meta.dirname, 'RunSql.java'), url, user, password], {
    stdio: ['pipe', 'pipe', 'inherit'],
  });
  const closed = once(child, 'close');
  const answers = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
  return {
    async run(...statements) {
      for (const sql of statements) {
        child.stdin.write(`${Buffer.from(sql).toString('base64')}\n`);
        const { value } = await answers.next();
        if (value !== 'ok') throw new Error(`${value?.slice(0, 300)} in ${sql.slice(0, 300)}`);
      }
    },
    async end() {
      child.stdin.end();
      await closed;
    },
  };
}
