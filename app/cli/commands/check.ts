import { writeFileSync } from 'node:fs';
import { requireEntries } from '../../../config/file.ts';
import { loadConfig } from '../../../config/load.ts';
import type { TableProgress } from '../../../cutover/progress.ts';
import { Home } from '../../home.ts';
import { runLocalCycle } from '../../local-cycle.ts';
import { DifferencesWriter, differencesFormat } from '../../reports/differences.ts';
import { junitXml } from '../../reports/junit.ts';
import { OutputFile } from '../../reports/output-file.ts';
import { stopSignal, withResources } from '../../resources.ts';
import { cycleText } from '../cycle-text.ts';
import type { CommonOptions } from '../options.ts';
import { progressLines } from '../progress-text.ts';
import { exitStatusOf, print, withProgress } from '../terminal.ts';

export interface CheckOptions extends CommonOptions {
  full?: boolean;
  sample?: boolean;
  asOf?: string;
  only?: string[];
  reveal?: boolean;
  differences?: string;
  junit?: string;
}

/** A table that ends sooner would only make the lines flicker. */
const SHOWN_AFTER_MS = 500;

export async function check(options: CheckOptions): Promise<number> {
  const config = requireEntries(loadConfig(options.config), options.config);
  if (options.differences) differencesFormat(options.differences);
  const outputs: OutputFile[] = [];
  const output = (path: string | undefined): OutputFile | undefined =>
    path ? outputs[outputs.push(new OutputFile(path, config)) - 1] : undefined;
  try {
    const differencesFile = output(options.differences);
    const junitFile = output(options.junit);
    const report = await withResources(new Home(options.config), (resources) =>
      withProgress(async (progress) => {
        const differences = differencesFile && new DifferencesWriter(differencesFile, resources.connections.scratch);
        progress.show('Reading the catalogs');
        const atWork = (): TableProgress[] => resources.atWork.list(SHOWN_AFTER_MS).map((own) => own.progress);
        progress.follow((width) => progressLines(atWork(), width));
        const cycle = await runLocalCycle(config, resources, {
          full: options.full === true,
          sampleOnly: options.sample,
          asOf: options.asOf,
          only: options.only,
          reveal: options.reveal,
          signal: stopSignal(),
          onProgress: (done, tables, current) => progress.show(current, done, tables),
          deliverDifferences: differences && (({ source }, file) => differences.append(source, file)),
        });
        await differences?.finish();
        return cycle;
      }),
    );
    if (junitFile) writeFileSync(junitFile.draft, junitXml(config.name, report));
    junitFile?.publish();
    print(options.json, report, () => cycleText(report, options.verbose));
    return exitStatusOf(report.verdict);
  } finally {
    for (const file of outputs) file.discard();
  }
}
