import { render } from 'preact';
import { applyTheme } from '../editor/theme.ts';
import { App } from './app.ts';
import { listenForShortcuts } from './commands.ts';
import { Shell } from './shell/shell.tsx';
import './style.css';

type Install = (app: App) => void | Promise<void>;

/** Each folder's `install` adds its commands and panels to the app. The page is shown once all are done. */
const installers = import.meta.glob<Install>('./*/install.tsx', { eager: true, import: 'install' });

applyTheme(document.documentElement);
const app = new App();
// The console and the browser tests reach the app through this.
Object.assign(window, { winding: app });
await Promise.all(Object.values(installers).map(async (install) => install(app)));
app.followPatch();
listenForShortcuts(app);
render(<Shell app={app} />, document.body);
