import { defineNode, inlet, outlet, runningPhase } from '../../src/kernel/index.ts';

export default defineNode({
  type: 'oscillator',
  summary: 'Plays any wave, with frequency and phase modulation',
  description: 'Wire its output back into fm or pm, through a multiply, for feedback at one sample.',
  equation: 'x += (freq + fm) / rate; out = wave(x + pm)',
  source: 'Essl 2022, equations 3 and 4',
  aliases: ['cycle~', 'osc~', 'sine', 'vco', 'tabosc4~'],
  params: {
    freq: inlet.frequency('The pitch', 220),
    fm: inlet.knob('Added to the frequency', { default: 0, min: -1000, max: 1000, unit: 'Hz' }),
    pm: inlet.knob('Added to the phase', { default: 0, min: -1, max: 1, unit: 'turns' }),
    wave: inlet.wave('The waveform. Unwired, a sine'),
  },
  outlets: {
    out: outlet.signal('The wave at the phase'),
    phase: outlet.signal('The phase, before pm', { unit: 'turns' }),
  },
  build({ freq, fm, pm, wave }, node) {
    const phase = runningPhase(node, 'phase', freq.add(fm).mul(1 / node.rate));
    return { out: wave(phase.add(pm)), phase };
  },
});
