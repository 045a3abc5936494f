import { defineNode, inlet, outlet, sin, type Signal } from '../../src/kernel/index.ts';
import { windings } from '../../src/kernel/winding.ts';

export default defineNode({
  type: 'sine-wave',
  summary: 'A sine as a wave, to add to other waves or to shift',
  description: 'An unwired wave inlet is a sine already. Waves that enter one inlet add up.',
  equation: 'wave = level * sin(2pi (harmonic * phase + offset))',
  source: 'Essl 2006, equation 3',
  aliases: ['cosine', 'partial'],
  params: {
    harmonic: inlet.knob('Its cycles in a lap', { default: 1, min: 1, max: 16, step: 1 }),
    level: inlet.knob('Its height', { default: 1, min: -1, max: 1 }),
    offset: inlet.knob('Added to the phase. A quarter gives the cosine', { default: 0, min: 0, max: 1, unit: 'turns' }),
  },
  outlets: { wave: outlet.wave('The sine') },
  build: ({ harmonic, level, offset }, node) => ({
    wave: (phase: Signal): Signal => sin(windings(node, phase)('harmonic', harmonic).add(offset)).mul(level),
  }),
});
