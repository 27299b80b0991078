import type { SourceFormat } from './source.ts';

/** By the names of their `FileFormat`s. Each is loaded when a file needs it. */
export const SOURCE_FORMATS = {
  orc: async (): Promise<SourceFormat> => (await import('../orc/source.ts')).orcSource,
  avro: async (): Promise<SourceFormat> => (await import('../avro/source.ts')).avroSource,
};
