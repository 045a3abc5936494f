import { readFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import { extname } from 'node:path';
import { text } from 'node:stream/consumers';

const TYPES = { '.html': 'text/html', '.js': 'text/javascript', '.css': 'text/css', '.svg': 'image/svg+xml' };

/**
 * A plain static host on loopback, with the build's folders `app/` and `api/` below a sub-path. `pages` holds further
 * files by their paths from there, and takes the place of the build's. `onPost` gets the text that a page posts.
 */
export async function hostBuild(pages = {}, onPost = () => {}) {
  const base = '/some/sub-path/';
  const server = createServer(async (request, response) => {
    const { pathname } = new URL(request.url, 'http://localhost');
    if (request.method === 'POST' && pathname.startsWith(base)) onPost(await text(request));
    const path = pathname.slice(base.length).replace(/(^|\/)$/, '$1index.html');
    const built = new URL(`../../dist/${path}`, import.meta.url);
    const body = pathname.startsWith(base) && (pages[path] ?? (await readFile(built).catch(() => undefined)));
    response.writeHead(body ? 200 : 404, { 'Content-Type': TYPES[extname(path)] ?? 'application/octet-stream' });
    response.end(body || '');
  });
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  const stop = () => {
    server.close();
    server.closeAllConnections();
  };
  return { address: `http://localhost:${server.address().port}${base}`, stop };
}
