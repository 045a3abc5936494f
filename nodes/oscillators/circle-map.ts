import { defineNode, fract, inlet, isFirstStep, outlet, select, TAU } from '../../src/kernel/index.ts';

export default defineNode({
  type: 'circle-map',
  summary: 'Feedback FM as an iterated map: from a pure tone, through locking, to chaos',
  equation: 'x += omega + k / 2pi * feedback(x) + mod, mod 1; out = carrier(x)',
  source: 'Essl 2022, equations 13 and 14',
  aliases: ['feedback fm', 'arnold', 'chaos'],
  params: {
    omega: inlet.knob('The step round the circle', { default: 0.01, min: 0, max: 1, unit: 'turns' }),
    k: inlet.knob('The strength of the feedback', { default: 0.03, min: -2, max: 2 }),
    mod: inlet.knob('Added to every step', { default: 0, min: -0.1, max: 0.1, unit: 'turns' }),
    start: inlet.knob('The phase to start from', { default: 0, min: 0, max: 1, unit: 'turns', smoothing: 0 }),
    carrier: inlet.wave('What is heard. Unwired, a sine'),
    feedback: inlet.wave('The nonlinearity. Unwired, a sine'),
  },
  outlets: {
    out: outlet.signal('The carrier at the phase'),
    phase: outlet.signal('The phase', { unit: 'turns' }),
  },
  build({ omega, k, mod, start, carrier, feedback }, node) {
    const state = node.state('phase');
    const x = select(isFirstStep(node, 'started'), start, state.value);
    const phase = state.set(fract(x.add(omega.add(mod)).add(k.div(TAU).mul(feedback(x)))));
    return { out: carrier(phase), phase };
  },
});
