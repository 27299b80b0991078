#!/usr/bin/env node

/* CommonJS, because loading an ES module starts libuv's thread pool, and DuckDB's queries would fill its four threads. */
process.env.UV_THREADPOOL_SIZE ??= '32';

/** Node's own status for a crash is 1, which would read as "different". */
function crash(error: unknown): never {
  process.stderr.write(`Lakeproof failed: ${error instanceof Error ? error.stack : error}\n`);
  process.exit(2);
}
process.on('uncaughtException', crash);
process.exitCode = 2;
// A reader that has seen enough, such as `head`, is no failure.
for (const stream of [process.stdout, process.stderr])
  stream.on('error', (error: NodeJS.ErrnoException) => error.code === 'EPIPE' || crash(error));

import('./program.ts')
  .then(({ main }) => main(process.argv))
  .then((status) => process.stdout.write('', () => process.exit(status)), crash);
