import { spawn } from 'node:child_process';
import { fileURLToPath } from 'node:url';

export const BUILT_COMMAND = fileURLToPath(new URL('../../dist/cli/winding.js', import.meta.url));

/** Serves the production build on a free port. */
export function serve(command = BUILT_COMMAND) {
  const server = spawn(process.execPath, [command, 'serve', '--port', '0'], { stdio: ['ignore', 'pipe', 'inherit'] });
  return new Promise((resolve, reject) => {
    server.once('exit', (status) => reject(new Error(`winding serve ended with status ${status}`)));
    server.stdout.once('data', (text) => resolve({ address: /http\S+/.exec(text)[0], stop: () => server.kill() }));
  });
}
