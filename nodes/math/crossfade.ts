import { clamp, cos, defineNode, inlet, mix, outlet, setting, sin } from '../../src/kernel/index.ts';

export default defineNode({
  type: 'crossfade',
  summary: 'Fades from one signal to another',
  equation: 'linear: out = a * (1 - mix) + b * mix; equal-power: out = a * cos(mix * pi/2) + b * sin(mix * pi/2)',
  aliases: ['xfade', 'xfade~', 'lerp', 'blend', 'dry/wet'],
  params: {
    a: inlet.audio('What is heard at 0'),
    b: inlet.audio('What is heard at 1'),
    mix: inlet.knob('From a to b', { default: 0.5, min: 0, max: 1 }),
    law: setting.choice('Linear suits related signals. Equal power keeps unrelated sounds level', [
      'linear',
      'equal-power',
    ]),
  },
  outlets: { out: outlet.signal('The blend') },
  build({ a, b, mix: wanted, law }) {
    const amount = clamp(wanted, 0, 1);
    if (law === 'linear') return { out: mix(a, b, amount) };
    return { out: a.mul(cos(amount.div(4))).add(b.mul(sin(amount.div(4)))) };
  },
});
