/* Builds the model around a product in which one rule is switched off. The product's own files stay as they are. */
import { mkdtempSync, readFileSync, rmSync, symlinkSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { build } from 'rolldown';

const ROOT = resolve(import.meta.dirname, '../..');

/** Each edit is a file, a piece that occurs in it exactly once, and what replaces the piece. */
export function editedFiles(edits) {
  const files = new Map();
  for (const [file, piece, replacement] of edits) {
    const path = join(ROOT, file);
    const parts = (files.get(path) ?? readFileSync(path, 'utf8')).split(piece);
    if (parts.length !== 2) throw new Error(`${file} has this ${parts.length - 1} times, not once: ${piece}`);
    files.set(path, parts.join(replacement));
  }
  return files;
}

/** Returns the exports of history.ts. */
export async function mutant(edits) {
  const files = editedFiles(edits);
  const folder = mkdtempSync(join(tmpdir(), 'lakeproof-mutant-'));
  try {
    symlinkSync(join(ROOT, 'node_modules'), join(folder, 'node_modules'));
    const file = join(folder, 'history.mjs');
    const plugin = {
      name: 'switch-off',
      load: (path) => files.get(path),
      async resolveId(id, importer, { kind }) {
        const [isPackage, isOnDemand] = [/^[^./]/.test(id), kind === 'dynamic-import'];
        // The model never asks for an engine.
        if (isOnDemand && importer.startsWith(join(ROOT, 'engines'))) return { id, external: true };
        if (!isPackage) return undefined;
        // By the time a package is loaded on demand, the bundle's folder is gone.
        return { id: isOnDemand ? (await this.resolve(id, importer)).id : id, external: true };
      },
    };
    const input = join(import.meta.dirname, 'history.ts');
    await build({
      input,
      platform: 'node',
      plugins: [plugin],
      output: { file, codeSplitting: false },
      logLevel: 'silent',
    });
    return createRequire(file)(file);
  } finally {
    rmSync(folder, { recursive: true });
  }
}
