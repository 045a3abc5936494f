/** Two circle maps far past the onset of chaos, through a spline and a filter. Any wrong bit soon shows. */
export const chaoticPatch = (start = 0.1) => ({
  winding: 1,
  name: 'Chaos',
  rate: 44100,
  voices: 1,
  nodes: {
    shape: { type: 'spline', params: { tension: 0.3 } },
    side: { type: 'projection', params: { angle: 0.1 } },
    first: { type: 'circle-map', params: { omega: 0.33, k: 9, start } },
    second: { type: 'circle-map', params: { omega: 0.21, k: 11 } },
    ring: { type: 'resonator', params: { freq: 700, radius: 0.5 } },
    soft: { type: 'tanh' },
    out: { type: 'output', params: { level: 0.2 } },
  },
  wires: [
    ['shape.loop', 'side.loop'],
    ['side.wave', 'first.carrier'],
    ['first.out', 'second.mod'],
    ['second.out', 'ring.in'],
    ['ring.out', 'soft.in'],
    ['soft.out', 'first.mod'],
    ['first.out', 'out.left'],
    ['second.out', 'out.right'],
  ],
});

/** Runs in a page, so it can use nothing from this file. Gives both channels of the package's player. */
export async function playOffline({ api, patch, frames }) {
  const { play } = await import(api);
  const context = new OfflineAudioContext(2, frames, patch.rate);
  (await play(context, patch)).output.connect(context.destination);
  const sound = await context.startRendering();
  return [0, 1].map((channel) => [...sound.getChannelData(channel)]);
}
