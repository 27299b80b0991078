import { writeFileSync } from 'node:fs';
import { ConfigFiles } from '../../../config/files.ts';
import { Home } from '../../home.ts';
import { readMigration } from '../../migration-context.ts';
import { withOutputFiles } from '../../reports/output-file.ts';
import { withResources } from '../../resources.ts';
import { type Summary, summaryOf } from '../../summary/document.ts';
import { sheetHtml } from '../../summary/sheet.ts';
import { errorsText, forecastText, outcomeText, provisosText, tablesText } from '../../summary/wording.ts';
import { ServerClient } from '../client.ts';
import type { CommonOptions } from '../options.ts';
import { print, printable } from '../terminal.ts';

/** Like the evidence, it needs no server. */
export function summary(name: string, options: CommonOptions & { out?: string }): Promise<number> {
  const { config, out } = options;
  const configs = process.env.LAKEPROOF_URL ? undefined : new ConfigFiles(config);
  const read = (): Promise<Summary> =>
    configs
      ? withResources(new Home(config), (resources) =>
          readMigration(configs.named(name), resources, Date.now(), summaryOf),
        )
      : new ServerClient(config, name).get('/summary');
  // Two migrations may each have a connection of one name.
  const connections = new Map(
    configs?.all.flatMap(({ loaded }) =>
      [...loaded.connections].map(([own, connection]) => [`${own} of ${loaded.name}`, connection] as const),
    ),
  );
  return withOutputFiles(out === undefined ? [] : [out], { connections }, async ([file]) => {
    const own = await read();
    if (file) {
      writeFileSync(file.draft, sheetHtml(own));
      file.publish();
    }
    const lines = [outcomeText, forecastText, tablesText, provisosText, errorsText].map((text) => text(own));
    print(options.json, { ...own, file: out }, () =>
      [...lines, file ? `Wrote the summary to ${out}.` : ''].filter((line) => line).map(printable),
    );
    return 0;
  });
}
