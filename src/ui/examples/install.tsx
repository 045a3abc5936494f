import { signal } from '@preact/signals';
import type { App } from '../app.ts';
import type { ExampleBrowser } from './browser.tsx';

export function install(app: App): void {
  const shown = signal<typeof ExampleBrowser | undefined>(undefined);
  app.parts.push({
    place: 'overlay',
    order: 110,
    component() {
      const Browser = shown.value;
      return Browser ? <Browser app={app} onClose={() => (shown.value = undefined)} /> : null;
    },
  });
  app.commands.push({
    title: 'Examples',
    menu: 'File',
    order: 115,
    async run() {
      // The patches come with this module, so the page does not load them until they are wanted.
      shown.value = (await import('./browser.tsx')).ExampleBrowser;
    },
  });
}
