import { chromium } from '@playwright/test';
import { launchOptions } from '../support/chromium.mjs';
import { largePatch } from '../support/large-patch.ts';
import { serve } from '../support/serve.mjs';

const FRAME_MILLISECONDS = 16;
const VIEWS = [
  ['all in view', undefined],
  ['zoom 0.5', 0.5],
  ['zoom 1', 1],
];

/** Runs in the page. Each frame is a wheel event and a whole draw. Reading a pixel makes the browser finish it. */
async function panAbout(zoom) {
  const editor = window.winding.editor.value;
  const { still, live } = editor.canvases;
  editor.fit();
  if (zoom) editor.zoomBy(zoom / editor.view.zoom);
  const times = [];
  for (let frame = 0; frame < 70; frame++) {
    await new Promise(requestAnimationFrame);
    const start = performance.now();
    live.dispatchEvent(
      new WheelEvent('wheel', { deltaX: 6.3 * Math.cos(frame / 10), deltaY: 4.7 * Math.sin(frame / 10) }),
    );
    editor.renderer.draw();
    for (const canvas of [still, live]) canvas.getContext('2d').getImageData(0, 0, 1, 1);
    times.push(performance.now() - start);
  }
  const settled = times.slice(10).sort((a, b) => a - b);
  return { median: settled[30], slow: settled[56], nodes: editor.view.visibleNodes.length };
}

export default async function panning() {
  const server = await serve();
  const browser = await chromium.launch(launchOptions());
  const rows = [];
  try {
    for (const ratio of [1, 2]) {
      const page = await browser.newPage({ viewport: { width: 1440, height: 900 }, deviceScaleFactor: ratio });
      await page.goto(server.address);
      await page.waitForFunction(() => window.winding?.editor.value);
      await page.evaluate((patch) => window.winding.open(patch, 'example'), largePatch(200));
      await page.getByRole('button', { name: 'Start audio' }).click();
      await page.waitForFunction(() => window.winding.status.value);
      for (const [view, zoom] of VIEWS) {
        const { median, slow, nodes } = await page.evaluate(panAbout, zoom);
        rows.push({
          work: `Pan 201 sounding nodes, ${view}, pixel ratio ${ratio}`,
          result: `${median.toFixed(1)} ms a frame (95th percentile ${slow.toFixed(1)}), ${nodes} nodes in view`,
          target: `under ${FRAME_MILLISECONDS} ms`,
          met: median < FRAME_MILLISECONDS,
        });
      }
      await page.close();
    }
  } finally {
    await browser.close();
    server.stop();
  }
  return rows;
}
