import { createWriteStream, rmSync, statSync, writeFileSync } from 'node:fs';
import { basename, extname, resolve } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { ConfigFiles } from '../../../config/files.ts';
import { plural } from '../../../cutover/wording.ts';
import { UsageError } from '../../errors.ts';
import { differencesFormat } from '../../reports/differences.ts';
import { type OutputFile, withOutputFiles } from '../../reports/output-file.ts';
import { planSql, subjectOfPlan } from '../../reports/reload-plan.ts';
import { stopSignal } from '../../resources.ts';
import { ServerClient } from '../client.ts';
import type { CommonOptions } from '../options.ts';
import { print, printable, withProgress } from '../terminal.ts';

interface DifferencesOptions extends CommonOptions {
  finding: number;
  out: string;
  plan?: string;
}

export async function differences(name: string, options: DifferencesOptions): Promise<number> {
  const { config, finding, out } = options;
  const format = differencesFormat(out, '--out');
  const besideRows = `${out.slice(0, -extname(out).length)}.reload.sql`;
  const planPath = options.plan ?? besideRows;
  const planEnding = extname(planPath).toLowerCase();
  if (planEnding !== '.sql' && planEnding !== '.json')
    throw new UsageError('The name of the --plan file must end in .sql or .json.');
  const configs = process.env.LAKEPROOF_URL ? [] : new ConfigFiles(config).all;
  // Two configs may give one name to different connections.
  const connections = configs.flatMap(({ loaded }) => [...loaded.connections]);
  const holding = connections.filter(([, own]) => [out, planPath].some((path) => own.holds?.(resolve(path))));

  const client = new ServerClient(config, name);
  const signal = stopSignal();
  const read = await withOutputFiles([out, planPath], { connections: new Map(holding) }, (files) =>
    withProgress(async (progress) => {
      const [rowsFile, planFile] = files as [OutputFile, OutputFile];
      if (statSync(planPath, { throwIfNoEntry: false })?.size && !subjectOfPlan(planPath))
        throw new UsageError(
          `${planPath} is not a plan that Lakeproof wrote. Move it, or name another file with --plan.`,
        );
      progress.show(`Reading the rows of finding ${finding}`);
      const answer = await client.post('/findings/:id/differences', { id: finding }, signal);
      const { reading, keptMinutes: _, ...handover } = answer;
      progress.show(`Writing ${out}`);
      const body = await client.download(`/differences/${encodeURIComponent(reading)}?format=${format}`, signal);
      await pipeline(body, createWriteStream(rowsFile.draft));
      const { plan } = handover;
      if (plan) {
        const text = planEnding === '.sql' ? planSql(handover, plan) : `${JSON.stringify(handover, null, 2)}\n`;
        writeFileSync(planFile.draft, text);
        planFile.publish();
      }
      rowsFile.publish();
      return handover;
    }),
  );

  const { plan, table, message, rows, notes, toReload } = read;
  // Another finding's plan would be taken for that of these rows.
  const removed = [...new Set([resolve(besideRows), resolve(planPath)])].filter((path) => {
    const subject = subjectOfPlan(path);
    return subject && (subject.migration !== read.migration || subject.finding !== finding);
  });
  for (const path of removed) rmSync(path);
  print(options.json, { ...read, file: out, planFile: plan && planPath }, () =>
    [
      `Finding ${finding}, in ${table}: ${message}`,
      `Wrote ${plural(rows, 'row')} to ${out}.`,
      ...(plan ? [`Wrote the reload plan to ${planPath}: ${toReload}.`, ...plan.notes] : []),
      ...removed.map((path) => `Removed ${basename(path)}, which was another finding’s plan.`),
      ...notes,
    ].map(printable),
  );
  return 0;
}
