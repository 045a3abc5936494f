// Checks the build in Firefox: the app plays and keeps a patch, and a chaotic patch gives the same samples as in Node.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { chaoticPatch } from '../support/chaos.mjs';
import { hostBuild } from '../support/static-site.mjs';

const { render } = await import(new URL('../../dist/api/index.js', import.meta.url).href);

const FIREFOX = process.env.WINDING_FIREFOX ?? 'firefox-esr';
const PATIENCE_MILLISECONDS = 180_000;
const SECONDS = 2;
const PREFERENCES = {
  'media.autoplay.default': 0,
  'media.autoplay.block-webaudio': false,
  'media.volume_scale': '0.0',
  // A new profile would call on Mozilla's services. This sends all but loopback to the check's own host.
  'network.proxy.type': 1,
  'network.proxy.http': '127.0.0.1',
  'network.proxy.ssl': '127.0.0.1',
  'network.proxy.failover_direct': false,
  'network.proxy.allow_bypass': false,
  'network.captive-portal-service.enabled': false,
  'network.connectivity-service.enabled': false,
  'network.dns.disablePrefetch': true,
};

const patch = chaoticPatch();
const frames = SECONDS * patch.rate;
const script = (path) => readFileSync(new URL(path, import.meta.url));

async function reportFromFirefox() {
  let onPost;
  const posted = new Promise((resolve) => (onPost = resolve));
  const pages = {
    'index.html': '<!doctype html><title>Check</title><body><script type="module" src="page.js"></script>',
    'page.js': script('page.mjs').toString().replace('../support/chaos.mjs', './chaos.js'),
    'chaos.js': script('../support/chaos.mjs'),
    'task.json': JSON.stringify({ patch, frames }),
  };
  const site = await hostBuild(pages, onPost);
  const port = Number(new URL(site.address).port);
  const profile = mkdtempSync(join(tmpdir(), 'winding-firefox-'));
  const preferences = Object.entries({
    ...PREFERENCES,
    'network.proxy.http_port': port,
    'network.proxy.ssl_port': port,
  });
  writeFileSync(
    join(profile, 'user.js'),
    preferences.map((pair) => `user_pref(${JSON.stringify(pair).slice(1, -1)});\n`).join(''),
  );

  const firefox = spawn(FIREFOX, ['--headless', '--no-remote', '--profile', profile, site.address], {
    stdio: 'ignore',
  });
  const ended = once(firefox, 'exit').then(
    () => 'Firefox ended before the check did.',
    () =>
      `"${FIREFOX}" cannot be run. Install it (on Debian: sudo apt-get install firefox-esr), or set WINDING_FIREFOX.`,
  );
  const late = delay(PATIENCE_MILLISECONDS, 'Firefox did not answer in time.', { ref: false });
  const report = await Promise.race([posted.then(JSON.parse), ended, late]);
  firefox.kill();
  await ended;
  site.stop();
  rmSync(profile, { recursive: true, force: true, maxRetries: 5 });
  return report;
}

const report = await reportFromFirefox();
if (typeof report === 'string') {
  console.error(report);
  process.exit(1);
}

// A render fades out at its end, and the player does not, so the render runs on.
const { left, right } = render(patch, { seconds: SECONDS + 0.1 });
const same = [left, right].flatMap(
  (channel, side) => report.samples?.[side].filter((x, n) => x === channel[n]) ?? [],
).length;
const results = [
  [report.level > 0.02, `The starter patch plays, at an RMS of ${report.level?.toFixed(3)}`],
  [same === 2 * frames, `${same} of ${2 * frames} samples of a chaotic patch are the same as in Node`],
  [report.reopened === patch.name, 'A link opens and is there after a reload, with its picture and the service worker'],
  [report.errors.length === 0, `Errors: ${report.errors.join('; ') || 'none'}`],
];
console.log(report.browser);
for (const [isMet, text] of results) console.log(`${isMet ? 'ok    ' : 'FAILED'} ${text}`);
process.exitCode = results.every(([isMet]) => isMet) ? 0 : 1;
