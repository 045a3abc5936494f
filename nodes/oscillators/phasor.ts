import { defineNode, inlet, outlet, runningPhase } from '../../src/kernel/index.ts';

export default defineNode({
  type: 'phasor',
  summary: 'A phase that goes round at a steady rate',
  equation: 'x += freq / rate, mod 1',
  source: 'Essl 2022, equation 3',
  aliases: ['phasor~', 'ramp', 'saw'],
  params: { freq: inlet.frequency('Turns a second', 220) },
  outlets: { phase: outlet.signal('From 0 to 1', { unit: 'turns' }) },
  build: ({ freq }, node) => ({ phase: runningPhase(node, 'phase', freq.div(node.rate)) }),
});
