import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import type { Plugin, UserConfig } from 'vite';
import { defineConfig } from 'vitest/config';

const inProject = (path: string): string => fileURLToPath(new URL(path, import.meta.url));
const { version } = JSON.parse(readFileSync(inProject('package.json'), 'utf8')) as { version: string };

const dist = inProject('dist');

const shared: UserConfig = {
  define: { WINDING_VERSION: JSON.stringify(version) },
  cacheDir: inProject('node_modules/.vite'),
};

/** litegraph's number widget evaluates what is typed. It is never used, but an `eval` stops the minifier. */
const withoutEval: Plugin = {
  name: 'litegraph without eval',
  transform: (code, id) => (id.endsWith('litegraph.core.js') ? code.replace('eval(v)', 'Number(v)') : undefined),
};

const app: UserConfig = {
  ...shared,
  root: inProject('src/ui'),
  base: './',
  plugins: [withoutEval],
  worker: { format: 'es' },
  build: { outDir: `${dist}/app`, emptyOutDir: true, target: 'es2023', assetsInlineLimit: 0 },
};

/** Every library is bundled in, so the installed package has no dependencies. */
const commandLine: UserConfig = {
  ...shared,
  ssr: { noExternal: true },
  resolve: { alias: { 'jsonc-parser': 'jsonc-parser/lib/esm/main.js' } },
  build: { ssr: inProject('src/cli/winding.ts'), outDir: `${dist}/cli`, emptyOutDir: true, target: 'node20' },
};

export default defineConfig(({ mode }) => {
  if (mode === 'test') return { ...shared, test: { include: ['tests/unit/**/*.test.ts'], testTimeout: 60_000 } };
  return mode === 'cli' ? commandLine : app;
});
