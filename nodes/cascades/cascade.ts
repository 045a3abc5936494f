import {
  centred,
  defineNode,
  inlet,
  numbered,
  ordinals,
  outlet,
  previous,
  setting,
  signal,
  TAU,
  type NodeContext,
  type ParameterValues,
  type Signal,
  type Wave,
} from '../../src/kernel/index.ts';

const MOST_STAGES = 8;

interface Stage {
  /** W: turns a sample. */
  readonly step: Signal;
  readonly feedback: Signal;
  readonly depth: Signal;
  readonly wave: Wave;
}

function free(node: NodeContext, stages: readonly Stage[]): Signal {
  const phases = stages.map((_, n) => node.state(`phase ${n + 1}`));
  const values = stages.map(({ wave }, n) => wave(phases[n].value));
  const stepped = stages.map(({ step, feedback, depth }, n) => {
    const modulation = n + 1 < stages.length ? depth.mul(stages[n + 1].step).mul(values[n + 1]) : 0;
    return phases[n].set(centred(phases[n].value.add(step).add(feedback.mul(step).mul(values[n])).add(modulation)));
  });
  return stages[0].wave(stepped[0]);
}

function phaseModulated(node: NodeContext, stages: readonly Stage[]): Signal {
  return stages.reduceRight((modulator, { step, feedback, depth, wave }, n) => {
    const phase = node.state(`phase ${n + 1}`);
    const last = node.state(`value ${n + 1}`);
    // The mean of two samples keeps strong feedback from ringing at half the sample rate.
    const own = last.value.add(previous(node, `earlier value ${n + 1}`, last.value)).mul(feedback.div(2 * TAU));
    return last.set(
      wave(
        phase
          .set(centred(phase.value.add(step)))
          .add(own)
          .add(depth.div(TAU).mul(modulator)),
      ),
    );
  }, signal(0));
}

export default defineNode({
  type: 'cascade',
  summary: 'A chain of feedback FM stages, each modulating the one before',
  equation: 'x[i] += W[i] + feedback[i] * W[i] * s[i] + depth[i] * W[i+1] * s[i+1]; out = wave1(x[1])',
  source: 'Essl 2022, equation 15',
  aliases: ['fm', 'operators', 'dx'],
  arguments: ['freq', 'stages'],
  params: {
    stages: setting.integer('How many stages. The first is the carrier', { default: 3, min: 1, max: MOST_STAGES }),
    mode: setting.choice('How the stages modulate', ['free', 'phase']),
    freq: inlet.frequency('The pitch that the ratios multiply', 110),
    ...numbered(MOST_STAGES, (n) => {
      const when = ({ stages }: ParameterValues): boolean => Number(stages) >= n;
      return {
        ratio: inlet.knob(`Stage ${n}'s frequency over freq`, { default: 1, min: 0.125, max: 16, scale: 'log', when }),
        feedback: inlet.knob(`How much stage ${n} modulates itself`, { default: 0, min: 0, max: 1, when }),
        depth: inlet.knob(`The FM index from stage ${n + 1} into stage ${n}`, {
          default: 1,
          min: 0,
          max: 8,
          when: ({ stages }) => Number(stages) > n,
        }),
        wave: inlet.wave(`Stage ${n}'s waveform. Unwired, a sine`, { when }),
      };
    }),
  },
  outlets: { out: outlet.signal('The first stage') },
  build(inputs, node) {
    const stages = ordinals(inputs.stages).map((n) => ({
      step: inputs.freq.mul(inputs[`ratio${n}`].div(node.rate)),
      feedback: inputs[`feedback${n}`],
      depth: inputs[`depth${n}`],
      wave: inputs[`wave${n}`],
    }));
    return { out: inputs.mode === 'phase' ? phaseModulated(node, stages) : free(node, stages) };
  },
});
