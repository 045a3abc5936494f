import { cos, defineNode, inlet, outlet, previous } from '../../src/kernel/index.ts';

export default defineNode({
  type: 'resonator',
  summary: 'A ringing band-pass filter: one mode of a struck object',
  equation: 'b = [1, 0, -1]; a = [1, -2 radius cos(2pi freq / rate), radius^2]',
  source: 'Essl 2021, section 4.2',
  aliases: ['reson~', 'bp~', 'mode'],
  params: {
    in: inlet.audio('What strikes it'),
    freq: inlet.frequency('The pitch', 220),
    radius: inlet.knob('Nearer to 1 rings longer', { default: 0.99995, min: 0.99, max: 0.99999 }),
  },
  outlets: { out: outlet.signal('The ringing') },
  build({ in: input, freq, radius }, node) {
    const last = node.state('last');
    const earlier = previous(node, 'earlier', last.value);
    const fed = input
      .add(last.value.mul(cos(freq.div(node.rate)).mul(radius).mul(2)))
      .sub(earlier.mul(radius.mul(radius)));
    return { out: last.set(fed).sub(earlier) };
  },
});
