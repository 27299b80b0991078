import { randomBytes } from 'node:crypto';
import { existsSync, linkSync, mkdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { codeOf } from '../engines/errors.ts';
import { UsageError } from './errors.ts';

/** The folder that holds all state. docs/operations.md lists its files. */
export class Home {
  readonly path: string;

  /** `config` is a file, or a folder of them. */
  constructor(config: string) {
    const folder = statSync(config, { throwIfNoEntry: false })?.isDirectory() ? config : dirname(config);
    this.path = resolve(process.env.LAKEPROOF_HOME || join(folder, '.lakeproof'));
  }

  file(name: string): string {
    return join(this.path, name);
  }

  create(): this {
    try {
      if (mkdirSync(this.path, { recursive: true, mode: 0o700 })) writeFileSync(this.file('.gitignore'), '*\n');
    } catch (error) {
      throw new UsageError(
        `Cannot create the home folder ${this.path} (${codeOf(error)}). Set LAKEPROOF_HOME to a writable place.`,
      );
    }
    return this;
  }

  read(name: string): string | undefined {
    return existsSync(this.file(name)) ? readFileSync(this.file(name), 'utf8').trim() : undefined;
  }

  /** A random secret that is made on first use. Linking makes it appear whole, and only once among racing processes. */
  secret(name: string): string {
    if (!existsSync(this.file(name))) {
      const draft = this.file(`${name}.${process.pid}`);
      writeFileSync(draft, `${randomBytes(32).toString('base64url')}\n`, { mode: 0o600, flush: true });
      try {
        linkSync(draft, this.file(name));
      } catch (error) {
        if (codeOf(error) !== 'EEXIST') throw error;
      } finally {
        rmSync(draft);
      }
    }
    const secret = this.read(name);
    if (!secret) throw new UsageError(`${this.file(name)} is empty. Delete it to get a new secret.`);
    return secret;
  }

  /** Where the server that owns this home listens, or listened last. */
  addresses(): Addresses | undefined {
    try {
      return JSON.parse(this.read('server.json') ?? '') as Addresses;
    } catch {
      return undefined;
    }
  }

  saveAddresses(addresses: Addresses): void {
    writeFileSync(this.file('server.json'), `${JSON.stringify(addresses)}\n`, { mode: 0o600 });
  }
}

export interface Addresses {
  pid: number;
  url?: string;
  temporal: string;
  temporalUi?: string;
}
