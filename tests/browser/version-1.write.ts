// `npm run fixtures`: adds to tests/fixtures/version-1 what is missing there, such as the patch of a new node.
// It changes no fixture that exists.
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { strToU8, zipSync } from 'fflate';
import { peak } from '../support/measure.ts';
import { fixture, soundHash, soundOf, VERSION_1 } from '../support/version-1.ts';
import { choose, expect, test } from './app.ts';
import { card, downloaded, nameField, pick, press, rename, saved, showLibrary, stored } from './library.ts';

const root = new URL('../../', import.meta.url);
const { readPatch, render, writeLink, writePatch } = await import(new URL('dist/api/index.js', root).href);

const has = (path) => existsSync(new URL(path, VERSION_1));
const write = (path, contents) => writeFileSync(new URL(path, VERSION_1), contents);
const json = (value) => `${JSON.stringify(value, null, 2)}\n`;
const filesIn = (folder, base = root) =>
  readdirSync(new URL(folder, base), { recursive: true, encoding: 'utf8' }).sort();
const graphsOf = (patch) => [patch, ...Object.values(patch.subpatches ?? {})];
const hashOf = (file) => soundHash(render, readPatch(file));

/** The one with the most fields. */
const richest = () =>
  filesIn('files/', VERSION_1)
    .map((name) => readPatch(fixture(`files/${name}`)))
    .sort((a, b) => Object.keys(b).length - Object.keys(a).length)[0];

test('files: each help patch and instrument, without its prose', () => {
  mkdirSync(new URL('files/', VERSION_1), { recursive: true });
  const sounds = has('sounds.json') ? JSON.parse(fixture('sounds.json').toString()) : {};
  for (const folder of ['help', 'instruments']) {
    for (const file of filesIn(`patches/${folder}/`)) {
      const name = `${folder}-${file}`;
      if (name in sounds) continue;
      const patch = readPatch(readFileSync(new URL(`patches/${folder}/${file}`, root)));
      for (const { nodes } of file.startsWith('comment.') ? [] : graphsOf(patch)) {
        for (const id of Object.keys(nodes)) if (nodes[id].type === 'comment') delete nodes[id];
      }
      if (peak(soundOf(render, patch).left) === 0) console.warn(`${name} is silent, so its hash says little.`);
      write(`files/${name}`, writePatch(patch));
      sounds[name] = hashOf(fixture(`files/${name}`));
    }
  }
  write('sounds.json', json(sounds));

  const graphs = Object.keys(sounds).flatMap((name) => graphsOf(readPatch(fixture(`files/${name}`))));
  const covered = new Set(graphs.flatMap(({ nodes }) => Object.values(nodes).map(({ type }) => type)));
  const types = filesIn('nodes/').flatMap((path) => /([\w-]+)\.ts$/.exec(path)?.[1] ?? []);
  expect(
    types.filter((type) => !covered.has(type)),
    'Node types that are in no patch',
  ).toEqual([]);
});

test('a link', async () => {
  test.skip(has('link.json'));
  const patch = richest();
  write('link.json', json({ link: await writeLink(patch, 'https://example.org/'), sound: soundHash(render, patch) }));
});

test('a library, with a version, a deleted patch and a subpatch, and its zip', async ({ app }) => {
  test.skip(has('library.json'));
  const open = (name, contents) => pick(app, () => choose(app, 'File', 'Open a file'), name, contents);
  await rename(app, 'Thrown away');
  await open(
    'parts.zip',
    zipSync({ 'subpatches/part.json': strToU8(fixture('files/help-subpatch.winding.json').toString()) }),
  );
  await expect(app.getByText('1 subpatch')).toBeVisible();
  await open('patch.json', writePatch({ ...richest(), name: 'Earlier' }));
  await expect(nameField(app)).toHaveValue('Earlier');
  await saved(app);
  await rename(app, 'Kept');
  await showLibrary(app);
  await press(card(app, 'Thrown away'), 'Delete');
  write('library.zip', await downloaded(app, () => press(app, 'Export all')));
  // Pictures are made again when they are missing.
  const records = Object.entries(await stored(app)).filter(([key]) => !key.startsWith('picture/'));
  const sounds = Object.fromEntries(
    records.filter(([key]) => key.startsWith('patch/')).map(([, { name, text }]) => [name, hashOf(text)]),
  );
  write('library.json', json({ records: Object.fromEntries(records), sounds }));
});
