import type { TableFormat } from './format.ts';

export const delta: TableFormat = {
  name: 'delta',
  label: 'Delta',
  packages: ['roaring-wasm'],
  matches: ({ names }) => names.includes('_delta_log'),
  open: async (access, home, wanted) => (await import('../delta/table.ts')).deltaTable(access, home, wanted),
};
