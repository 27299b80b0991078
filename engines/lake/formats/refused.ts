import type { TableFormat } from './format.ts';

/* Formats that cannot be read. They are known so that a message can name them, and none passes for something else. */

export const REFUSED_FILES = [
  { label: 'ORC', extension: /\.orc$/i, magic: 'ORC' },
  { label: 'Avro', extension: /\.avro$/i, magic: 'Obj\x01' },
];

/** A file with such an ending is listed as a table, which is then unverified. */
export const REFUSED_EXTENSION = /\.(orc|avro|xlsx?|arrow|feather|(?:csv|tsv|jsonl)\.(?:zip|bz2|zst|xz))$/i;

const ACID_FOLDER = /^(base_\d{7}|(delete_)?delta_\d{7}_\d{7})(_\d{4})?(_v\d+)?$/;

export const hudi: TableFormat = {
  name: 'hudi',
  label: 'Hudi',
  matches: ({ names }) => names.some((name) => name === '.hoodie' || name.startsWith('.hoodie_partition_metadata')),
};

export const paimon: TableFormat = {
  name: 'paimon',
  label: 'Paimon',
  matches: async ({ names, inside }) => names.includes('manifest') && (await inside('schema')).includes('schema-0'),
};

export const hiveAcid: TableFormat = {
  name: 'hive_acid',
  label: 'Hive ACID',
  matches: ({ names, folders }) =>
    names.includes('_orc_acid_version') || folders.some((name) => ACID_FOLDER.test(name)),
};

export const sparkStreaming: TableFormat = {
  name: 'spark_streaming',
  label: 'Spark streaming',
  matches: ({ names }) => names.includes('_spark_metadata'),
};
