import {
  defineNode,
  inlet,
  numbered,
  ordinals,
  outlet,
  setting,
  sum,
  type ParameterValues,
} from '../../src/kernel/index.ts';

const MOST_INPUTS = 8;

export default defineNode({
  type: 'mixer',
  summary: 'Adds up to eight signals, each at its own level',
  description: 'Wires into any inlet add up by themselves. This gives each a knob.',
  equation: 'out = level * (in1 * gain1 + in2 * gain2 + ...)',
  aliases: ['mix', 'matrix~', 'sum'],
  arguments: ['inputs'],
  params: {
    inputs: setting.integer('How many inputs', { default: 4, min: 2, max: MOST_INPUTS }),
    ...numbered(MOST_INPUTS, (n) => {
      const when = ({ inputs }: ParameterValues): boolean => Number(inputs) >= n;
      return {
        in: inlet.audio(`Input ${n}`, { when }),
        gain: inlet.knob(`The level of input ${n}`, { default: 1, min: 0, max: 2, when }),
      };
    }),
    level: inlet.knob('The level of the whole mix', { default: 1, min: 0, max: 2 }),
  },
  outlets: { out: outlet.signal('The mix') },
  build: (values) => ({
    out: sum(ordinals(values.inputs).map((n) => values[`in${n}`].mul(values[`gain${n}`]))).mul(values.level),
  }),
});
