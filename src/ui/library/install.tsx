import type { JSX } from 'preact';
import starter from '../../../patches/starter.winding.json?raw';
import { emptyPatch, FILE_EXTENSION } from '../../patch/document.ts';
import { messageOf } from '../../patch/error.ts';
import { readPatch } from '../../patch/read.ts';
import { writePatch } from '../../patch/write.ts';
import { Autosave } from '../../storage/autosave.ts';
import type { App } from '../app.ts';
import { download, fileNameFor } from '../download.ts';

async function openFile(app: App, file: File): Promise<void> {
  try {
    app.open(readPatch(new Uint8Array(await file.arrayBuffer())), 'file');
  } catch (error) {
    app.notices.show(`${file.name}: ${messageOf(error)}`, { tone: 'error' });
  }
}

function pickFile(app: App): void {
  const input = Object.assign(document.createElement('input'), { type: 'file' });
  input.addEventListener('change', () => input.files?.[0] && void openFile(app, input.files[0]));
  input.click();
}

function downloadPatch({ store }: App): void {
  const patch = store.patch.value;
  download(fileNameFor(patch.name, FILE_EXTENSION), new Blob([writePatch(patch)], { type: 'application/json' }));
}

export async function install(app: App): Promise<void> {
  const autosave = new Autosave();
  const report =
    (what: string) =>
    (error: unknown): undefined =>
      void app.notices.show(`${what}: ${messageOf(error)}`, { tone: 'error' });
  const stored = await autosave.restore().catch(report('The saved patch could not be read'));
  app.open(stored ?? readPatch(starter), stored ? 'library' : 'example');
  autosave.follow(app.store, report('The patch could not be saved'));

  const SaveStatus = (): JSX.Element => (
    <span>{{ saved: 'Saved', saving: 'Saving', failed: 'Not saved' }[autosave.state.value]}</span>
  );
  app.parts.push({ place: 'status', order: 50, component: SaveStatus });
  app.commands.push(
    {
      title: 'New',
      menu: 'File',
      order: 100,
      run: () => app.open({ ...emptyPatch(), nodes: { out: { type: 'output' } } }, 'new'),
    },
    { title: 'Open a file', menu: 'File', order: 110, keys: ['Mod+O'], run: () => pickFile(app) },
    { title: 'Download', menu: 'File', order: 200, keys: ['Mod+S'], run: () => downloadPatch(app) },
  );
}
