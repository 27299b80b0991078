import { unbundledPackages } from '../engines/registry.ts';

/** Native code, large tables, and what only the server needs. A name may be that of a whole scope. */
const PACKAGES = ['@temporalio', '@polyglot-sql', 'iconv-lite', 'libsql', 'fastify', 'pino', ...unbundledPackages()];

/** Whether the command line's bundle leaves an import to Node. */
export function isUnbundled(specifier: string): boolean {
  return PACKAGES.some((name) => specifier === name || specifier.startsWith(`${name}/`));
}
