import { writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { runnerImport } from 'vite';

const inProject = (path) => fileURLToPath(new URL(`../${path}`, import.meta.url));

// The catalog finds its nodes with import.meta.glob, which only Vite can load.
const { module } = await runnerImport(inProject('src/ui/help/markdown.ts'), { root: inProject('') });
writeFileSync(inProject('docs/nodes.md'), module.nodeReference());
console.log('Wrote docs/nodes.md');
