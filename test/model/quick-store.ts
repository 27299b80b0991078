/* The real SQLite store, set up for speed: a history asks it thousands of small questions. */
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import Sqlite from 'libsql';
import { openStore } from '../../store/store.ts';

/** The store keeps its connection to itself, so it is caught as it prepares its first statement. */
async function openWithConnection(file) {
  const { prepare } = Sqlite.prototype;
  const callers = new Set();
  Sqlite.prototype.prepare = function (text) {
    callers.add(this);
    return prepare.call(this, text);
  };
  try {
    const store = await openStore(file);
    const [connection] = callers;
    return { store, connection };
  } finally {
    Sqlite.prototype.prepare = prepare;
  }
}

function reusable(statement) {
  return { reader: statement.reader, all: (values) => statement.all(values), run: (values) => statement.run(values) };
}

/** One store serves many histories, and `empty` clears it between them. */
export async function withQuickStore(work) {
  const folder = mkdtempSync(join(tmpdir(), 'lakeproof-model-'));
  const { store, connection } = await openWithConnection(join(folder, 'lakeproof.db'));
  connection.exec('PRAGMA synchronous = OFF; PRAGMA locking_mode = EXCLUSIVE; PRAGMA journal_mode = MEMORY');
  // Preparing a statement takes longer than running it.
  const [prepare, statements] = [connection.prepare.bind(connection), new Map()];
  connection.prepare = (text) => statements.get(text) ?? statements.set(text, reusable(prepare(text))).get(text);
  const tables = prepare("SELECT name FROM sqlite_schema WHERE type = 'table'").all();
  const deletions = tables.map(({ name }) => `DELETE FROM ${name}`).join('; ');
  const empty = () => connection.exec(`PRAGMA foreign_keys = OFF; ${deletions}; PRAGMA foreign_keys = ON`);
  try {
    return await work({ store, folder, empty });
  } finally {
    await store.close();
    rmSync(folder, { recursive: true });
  }
}
