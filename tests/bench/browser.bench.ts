import { readdirSync, readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { chromium } from '@playwright/test';
import { build } from 'vite';
import { launchOptions } from '../support/chromium.mjs';
import { serve } from '../support/serve.mjs';

async function voicesRow(browser) {
  const [{ output }] = await build({
    configFile: false,
    logLevel: 'warn',
    build: { write: false, lib: { entry: 'tests/bench/in-page.ts', formats: ['iife'], name: 'bench' } },
  });
  const page = await browser.newPage();
  await page.addScriptTag({ content: output[0].code });
  const loadOf = (count) => page.evaluate((each) => window.bench.loadOf(each), count);
  const one = await loadOf(1);
  let count = Math.ceil(0.5 / one.load);
  let most = await loadOf(count);
  while (most.load > 0.5 && count > 1) most = await loadOf(--count);
  const percent = ({ load }) => `${(100 * load).toFixed(0)}%`;
  return {
    work: `feedback keys in Chromium ${browser.version().split('.')[0]}: voices in half of real time`,
    result: `${most.voices}, as ${count} patches of 64 (${percent(most)}); one patch of 64 takes ${percent(one)}`,
  };
}

/** Every script that the page has asked for when it first sounds. The worklet's request is not seen, so it is added. */
async function scriptRow(browser) {
  const server = await serve();
  const page = await browser.newPage({ serviceWorkers: 'block' });
  const scripts = new Set(
    readdirSync('dist/app/assets')
      .filter((name) => name.startsWith('processor'))
      .map((name) => `/assets/${name}`),
  );
  page.on('request', (request) => request.url().endsWith('.js') && scripts.add(new URL(request.url()).pathname));
  await page.goto(server.address);
  await page.getByRole('button', { name: 'Start audio' }).click();
  await page.waitForFunction(() => window.winding.status.value);
  server.stop();
  const kilobytes =
    [...scripts].reduce((total, path) => total + gzipSync(readFileSync(`dist/app${path}`)).length, 0) / 1000;
  return {
    work: "the page's script before the first sound",
    result: `${kilobytes.toFixed(0)} kB gzipped`,
    target: 'under 300 kB',
    met: kilobytes < 300,
  };
}

export default async () => {
  const browser = await chromium.launch(launchOptions());
  try {
    return [await scriptRow(browser), await voicesRow(browser)];
  } finally {
    await browser.close();
  }
};
