/** Each note is a sine of amplitude 0.1, on for as long as its gate. */
export const ORGAN = {
  winding: 1,
  name: 'Organ',
  rate: 48000,
  voices: 8,
  nodes: {
    note: { type: 'note' },
    osc: { type: 'oscillator' },
    gated: { type: 'multiply' },
    out: { type: 'output', params: { level: 0.1 } },
  },
  wires: [
    ['note.freq', 'osc.freq'],
    ['osc.out', 'gated.a'],
    ['note.gate', 'gated.b'],
    ['gated.out', 'out.left'],
  ],
};

export const patchWith = (patch, nodes, wires) => ({
  ...patch,
  nodes: { ...patch.nodes, ...nodes },
  wires: [...patch.wires, ...wires],
});
