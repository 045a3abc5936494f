import { emptyPatch } from '../../patch/document.ts';
import { messageOf } from '../../patch/error.ts';
import { readPatch } from '../../patch/read.ts';
import type { App } from '../app.ts';
import { downloadPatch } from '../download.ts';
import { Desk } from './desk.ts';
import './library.css';
import { openLast } from './start.ts';
import { SaveStatus, Title } from './title.tsx';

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

export async function install(app: App): Promise<void> {
  const desk = new Desk(app);
  app.parts.push(
    { place: 'title', order: 100, component: () => <Title app={app} desk={desk} /> },
    { place: 'status', order: 50, component: () => <SaveStatus desk={desk} /> },
  );
  app.commands.push(
    {
      title: 'New',
      menu: 'File',
      order: 100,
      run: () => app.open({ ...emptyPatch(), nodes: { out: { type: 'output' } } }, 'new'),
    },
    { title: 'Open a file', menu: 'File', order: 110, keys: ['Mod+O'], run: () => pickFile(app) },
    {
      title: 'Back to the last patch',
      menu: 'File',
      order: 190,
      isEnabled: () => desk.aside.value.length > 0,
      run: () => desk.goBack(),
    },
    { title: 'Download', menu: 'File', order: 200, keys: ['Mod+S'], run: () => downloadPatch(app.store.patch.value) },
  );
  await openLast(app, desk);
}
