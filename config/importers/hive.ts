import { Decimal } from 'decimal.js';
import { z } from 'zod';
import type { Sides } from '../../catalog/rules.ts';
import { parsed } from '../../engines/settings.ts';
import type { Plain, YamlSource } from '../source.ts';
import { list, validate } from '../validation.ts';
import { type Imported, type ImportedEntry, setColumnOption } from './imported.ts';

const METHODS = ['string_validator', 'date_validator', 'int_validator'];

const column = z.object({
  src_column_name: z.string().min(1),
  dst_column_name: z.string().min(1),
  validation: z
    .object({
      validationMethod: z.string(),
      properties: z
        .looseObject({
          tolerance: parsed(
            (text) => (/^\d*\.?\d+(e-?\d\d?)?$/i.test(text) ? text : undefined),
            'a fraction such as 0.05',
          ).nullish(),
        })
        .nullish(),
    })
    .nullish(),
});

/** Reads a Hive reconciliation file, which describes one pair of tables without naming them. */
export function importHive(source: YamlSource, data: Record<string, Plain>, tables: Sides<string>): Imported {
  const { key } = validate(z.object({ key: list(z.string().min(1)) }), data, source);
  const entry: ImportedEntry = {
    ...tables,
    key,
    columns: { '*': { ignore: 'not listed in the imported reconciliation file' } },
  };
  const notes = ['As in the file, only the listed columns are compared. Remove the `"*"` line to compare them all.'];
  for (const name of key) setColumnOption(entry, name, { ignore: false });
  for (const [label, written] of Object.entries(data)) {
    if (!label.startsWith('col_')) {
      if (label !== 'key') notes.push(`${label}: not a known key, and not carried over.`);
      continue;
    }
    const { src_column_name: name, dst_column_name: target, validation } = validate(column, written, source, [label]);
    const { tolerance, ...others } = validation?.properties ?? {};
    const method = validation?.validationMethod ?? 'string_validator';
    const tolerates = tolerance && method === 'int_validator';
    setColumnOption(entry, name, {
      ignore: false,
      ...(target !== name && { target }),
      ...(tolerates && { tolerance: `${new Decimal(tolerance).times(100).toFixed()}%` }),
    });
    if (!METHODS.includes(method))
      notes.push(`${label}: the method ${method} is unknown, so ${name} is compared exactly.`);
    for (const property of [...Object.keys(others), ...(tolerance && !tolerates ? ['tolerance'] : [])]) {
      notes.push(`${label}: the property ${property} is not carried over.`);
    }
  }
  return { entries: [entry], notes };
}
