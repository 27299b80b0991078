import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { defineConfig } from 'vite';

const FONT_LICENCE = createRequire(import.meta.url).resolve('@fontsource-variable/inter/LICENSE');

export default defineConfig({
  build: {
    outDir: '../../dist/app/public',
    emptyOutDir: true,
    // The server's policy allows no font in a data: URL.
    assetsInlineLimit: 0,
    license: { fileName: 'licences/scripts.md' },
    // These libraries mark modules for React's server rendering, which is not used.
    rolldownOptions: { onwarn: (warning, warn) => warning.code !== 'MODULE_LEVEL_DIRECTIVE' && warn(warning) },
  },
  plugins: [
    {
      name: 'font-licence',
      generateBundle() {
        this.emitFile({ type: 'asset', fileName: 'licences/inter.txt', source: readFileSync(FONT_LICENCE) });
      },
    },
  ],
});
