import type { TableFormat } from './format.ts';

/* Formats that cannot be read. They are known so that a message can name them, and none passes for something else. */

export const REFUSED_FILES = [
  { label: 'SequenceFile', extension: /\.seq$/i, magic: 'SEQ\x06' },
  { label: 'RCFile', extension: /\.rc$/i, magic: 'RCF\x01' },
  { label: 'Snappy', extension: /\.snappy$/i, magic: '\xff\x06\0\0sNaPpY' },
  { label: 'LZ4', extension: /\.lz4$/i, magic: '\x04\x22\x4d\x18' },
  { label: 'LZO', extension: /\.lzo(_deflate)?$/i, magic: '\x89LZO' },
];

/** A file with such an ending is listed as a table, which is then unverified. */
export const REFUSED_EXTENSION = /\.(xlsx?|arrow|feather|(?:csv|tsv|jsonl)\.(?:zip|xz))$/i;

/** Hive pads the numbers, and Impala does not. Hadoop's S3 clients may write an empty folder as `name_$folder$`. */
const ACID_FOLDER = /^(base_-?\d+|(delete_)?delta_\d+_\d+)(_\d+)?(_v\d+)?(_\$folder\$)?$/i;

export const isTransactional = (name: string): boolean => ACID_FOLDER.test(name);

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
    names.some((name) => name === '_orc_acid_version' || name === '_metadata_acid') ||
    [...folders, ...names.filter((name) => name.endsWith('$folder$'))].some(isTransactional),
};

export const sparkStreaming: TableFormat = {
  name: 'spark_streaming',
  label: 'Spark streaming',
  matches: ({ names }) => names.includes('_spark_metadata'),
};
