import type { Addresses } from '../../home.ts';
import { stopSignal } from '../../resources.ts';
import { serve as runServer, work } from '../../server/serve.ts';
import type { CommonOptions } from '../options.ts';
import { print } from '../terminal.ts';

export function addressesText({ url, temporal, temporalUi }: Addresses): string[] {
  return [`Lakeproof     ${url}`, `Temporal      ${temporal}`, ...(temporalUi ? [`Temporal UI   ${temporalUi}`] : [])];
}

export async function serve(options: CommonOptions & { port?: number }): Promise<number> {
  const onReady = (addresses: Addresses): void => print(options.json, addresses, () => addressesText(addresses));
  await runServer(options.config, { port: options.port, signal: stopSignal(), onReady });
  return 0;
}

export async function worker(options: CommonOptions): Promise<number> {
  await work(options.config, stopSignal());
  return 0;
}
