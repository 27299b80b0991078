import { requireEntries } from '../../../config/file.ts';
import { loadConfig } from '../../../config/load.ts';
import { Home } from '../../home.ts';
import { runSelftest } from '../../local-selftest.ts';
import { stopSignal, withResources } from '../../resources.ts';
import type { CommonOptions } from '../options.ts';
import { selftestText } from '../selftest-text.ts';
import { print, withProgress } from '../terminal.ts';

export async function selftest(options: CommonOptions & { asOf?: string }, tables: string[]): Promise<number> {
  const config = requireEntries(loadConfig(options.config), options.config);
  const report = await withResources(new Home(options.config), (resources) =>
    withProgress((progress) => {
      progress.show('Reading the catalogs');
      return runSelftest(config, resources, tables, {
        asOf: options.asOf,
        signal: stopSignal(),
        onProgress: (done, total, current) => progress.show(current, done, total),
      });
    }),
  );
  print(options.json, report, () => selftestText(report, options.verbose));
  return { caught: 0, missed: 1, unverified: 2 }[report.outcome];
}
