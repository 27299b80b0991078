import { Connections } from '../../../activities/connections.ts';
import { diagnose } from '../../../activities/doctor.ts';
import { connectionNamed } from '../../../activities/named-tables.ts';
import { VERSION } from '../../../catalog/version.ts';
import { loadConfig } from '../../../config/load.ts';
import { Home } from '../../home.ts';
import { openScratch, stopSignal } from '../../resources.ts';
import { type DoctorReport, doctorText } from '../doctor-text.ts';
import type { CommonOptions } from '../options.ts';
import { print, withProgress } from '../terminal.ts';

/** It does not open the store, which may be the very thing that is broken. */
export async function doctor(options: CommonOptions, asked: string[]): Promise<number> {
  const config = loadConfig(options.config);
  const names = new Set(
    asked.length > 0 ? asked.map((name) => connectionNamed(config, name)) : config.connections.keys(),
  );
  const connections = new Connections(openScratch(new Home(options.config).create()));
  try {
    const diagnoses = await withProgress((progress) => {
      progress.show('Connecting');
      return diagnose(config, [...names], connections, {
        signal: stopSignal(),
        onProgress: (done, total, table) => progress.show(table, done, total),
      });
    });
    const report: DoctorReport = {
      lakeproof: VERSION,
      node: process.versions.node,
      platform: `${process.platform} ${process.arch}`,
      healthy: diagnoses.every(({ healthy }) => healthy),
      connections: diagnoses,
    };
    print(options.json, report, () => doctorText(report, options.verbose));
    return report.healthy ? 0 : 2;
  } finally {
    await connections.close();
    connections.scratch.remove();
  }
}
