import type { Addresses } from '../../home.ts';
import { stopSignal } from '../../resources.ts';
import { serve as runServer } from '../../server/serve.ts';
import { type WorkOptions, work } from '../../server/work.ts';
import type { CommonOptions } from '../options.ts';
import { print } from '../terminal.ts';

export function addressesText({ url, temporal, temporalUi, signIn }: Addresses & { signIn?: string }): string[] {
  return [
    `Lakeproof     ${url}`,
    `Temporal      ${temporal}`,
    ...(temporalUi ? [`Temporal UI   ${temporalUi}`] : []),
    `Sign in       ${signIn ? `${signIn}  (works once)` : 'with your token, or a link from `lakeproof users link`'}`,
  ];
}

export async function serve(options: CommonOptions & { port?: number; host?: string }): Promise<number> {
  const onReady = (addresses: Addresses): void => print(options.json, addresses, () => addressesText(addresses));
  await runServer(options.config, { port: options.port, host: options.host, signal: stopSignal(), onReady });
  return 0;
}

export async function worker(options: CommonOptions & WorkOptions): Promise<number> {
  await work(options.config, options, stopSignal());
  return 0;
}
