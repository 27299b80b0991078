/* The built command line, with one more entry in each registry and no other change. */
import { z } from 'zod';

const built = (path) => import(new URL(`../../dist/${path}`, import.meta.url));

const { disk } = await built('engines/lake/storage/disk.js');
const { contentOf } = await built('engines/lake/storage/storage.js');

/** `shelf://name/a` is the file `name/a` below the folder that `shelf.mount` names. */
function shelfStorage(mount) {
  const toPath = (url) => url.replace('shelf:/', mount);
  const toEntry = (entry) => entry && { ...entry, path: entry.path.replace(mount, 'shelf:/'), storage };
  const entries = async (folder) => (await disk.entries(toPath(folder))).map(toEntry);
  const storage = {
    entries,
    tree: async () => entries,
    entry: async (url) => toEntry(await disk.entry(toPath(url))),
    identify: ({ path }) => disk.identify({ path: toPath(path) }),
    stream: ({ path }, range) => disk.stream({ path: toPath(path) }, range),
  };
  return storage;
}

(await built('engines/lake/storage/registry.js')).OBJECT_STORES.push({
  key: 'shelf',
  settings: z.strictObject({ mount: z.string() }),
  schemes: ['shelf', 'shelves'],
  host: /^\w+$/,
  example: 'shelf://name/prefix',
  packages: ['shelf-driver'],
  configure: (written) => ({
    location: { mount: written?.mount },
    secrets: [],
    open: async () => ({ until: () => shelfStorage(written.mount), close() {} }),
  }),
});

/** A file is the word IDS and then its ids, with spaces between. */
const idParts = (_access, files) =>
  Promise.all(
    files.map(async (file) => ({
      files: [file],
      scan: `unnest([${String(await contentOf(file))
        .split(' ')
        .slice(1)}]) ids(id)`,
      columns: [{ name: 'id', nativeType: 'INTEGER', type: { kind: 'integer', bits: 32, signed: true }, sql: 'id' }],
    })),
  );

(await built('engines/lake/formats/registry.js')).FILE_FORMATS.push({
  name: 'ids',
  label: 'IDS',
  extension: /\.ids$/,
  magic: 'IDS ',
  packages: ['ids-parser'],
  loadReader: async () => ({ describe: idParts, open: idParts }),
});

const { CONNECTION_TYPES } = await built('engines/registry.js');
CONNECTION_TYPES.pond = {
  keys: { url: z.string() },
  address: { key: 'url', pattern: /^pond:\/\//, roles: ['mart'], schemes: ['pond'] },
  packages: ['pond-driver'],
  create: ({ url }, folder) => {
    const { keys, create } = CONNECTION_TYPES.duckdb;
    return create(z.object(keys).parse({ path: url.slice('pond://'.length) }), folder);
  },
};

if (process.argv[2] === 'unbundled') {
  const { isUnbundled } = await built('app/unbundled.js');
  console.log(process.argv.slice(3).filter(isUnbundled).join(' '));
} else {
  process.exitCode = await (await built('app/cli/program.js')).main(process.argv);
}
