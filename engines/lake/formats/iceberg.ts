import { isMetadataFile, VERSION_HINT } from '../iceberg/file-names.ts';
import type { TableFormat } from './format.ts';

export const iceberg: TableFormat = {
  name: 'iceberg',
  label: 'Iceberg',
  packages: ['avsc', 'fzstd', 'hysnappy', 'roaring-wasm'],
  matches: async ({ inside }) =>
    (await inside('metadata')).some((name) => isMetadataFile(name) || name === VERSION_HINT),
  open: async (access, home, wanted) => (await import('../iceberg/folder.ts')).icebergFolder(access, home, wanted),
};
