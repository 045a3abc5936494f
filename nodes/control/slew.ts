import {
  approachRate,
  clamp,
  defineNode,
  inlet,
  isFirstStep,
  outlet,
  select,
  setting,
  signal,
  type Signal,
} from '../../src/kernel/index.ts';

const TIME = { default: 0.05, min: 0.0001, max: 10, unit: 's', scale: 'log' } as const;

export default defineNode({
  type: 'slew',
  summary: 'Slows the changes in a signal: a glide, a lag, or a simple envelope from a gate',
  description:
    'With the exponential curve, a time is how long it takes to cover 63% of any distance. With the linear curve, ' +
    'it is how long it takes to move by 1.',
  aliases: ['slide~', 'slop~', 'rampsmooth~', 'line~', 'lag', 'glide', 'portamento', 'smooth'],
  params: {
    in: inlet.audio('The signal'),
    rise: inlet.knob('The time going up', TIME),
    fall: inlet.knob('The time going down', TIME),
    curve: setting.choice('How it closes in on the input', ['exponential', 'linear']),
    start: setting.choice('Where it starts: zero suits an envelope, and the input suits a pitch', ['zero', 'input']),
  },
  outlets: { out: outlet.signal('The slowed signal') },
  build({ in: input, rise, fall, curve, start }, node) {
    const state = node.state('value');
    const from = start === 'input' ? select(isFirstStep(node, 'started'), input, state.value) : state.value;
    const gap = input.sub(from);
    const stride = (seconds: Signal): Signal => signal(1).div(seconds.mul(node.rate).max(1e-15));
    const step =
      curve === 'linear'
        ? clamp(gap, stride(fall).neg(), stride(rise))
        : gap.mul(select(gap.gt(0), approachRate(node, rise), approachRate(node, fall)));
    return { out: state.set(from.add(step)) };
  },
});
