import {
  clocked,
  defineNode,
  METRIC_PARAMS,
  metricOf,
  oversampled,
  resamplingFor,
  setting,
  Signal,
  signal,
  type Clock,
  type ClockedInput,
  type PortValue,
  type Process,
} from '../../src/kernel/index.ts';

export default defineNode({
  type: 'subpatch',
  summary: 'A patch inside a node, with its own clock if you wish',
  description:
    'With no clock it is only a border, and changes no sample. With one, all that is inside steps at a fixed rate, ' +
    'several times a sample, or once for each vertex of a loop, so any patch can run over a knot. ' +
    'Feedback inside then costs one of its own steps. Each inlet node says how its signal crosses over.',
  source: 'Essl 2021, section 6',
  aliases: ['pd', 'p', 'patcher', 'gen~', 'poly~', 'block~'],
  role: 'subpatch',
  inlined: ({ clock }) => clock === 'none',
  params: {
    clock: setting.choice('What makes the inside step', ['none', 'rate', 'oversample', 'metric']),
    stepRate: setting.integer('Steps a second', {
      default: 8000,
      min: 1,
      max: 768_000,
      unit: 'Hz',
      when: ({ clock }) => clock === 'rate',
    }),
    oversample: setting.choice('Steps a sample', ['2x', '4x', '8x', '16x'], {
      default: '4x',
      when: ({ clock }) => clock === 'oversample',
    }),
    ...METRIC_PARAMS,
  },
  outlets: {},
  build(inputs, node) {
    const { clock, stepRate, oversample, quality } = inputs;
    const inlets = new Map<string, PortValue>();
    const crossing: (ClockedInput & { name: string })[] = [];
    for (const [name, settings] of [...node.inletSettings()].sort(([a], [b]) => (a < b ? -1 : 1))) {
      const value = (inputs as unknown as Record<string, PortValue>)[name];
      const isResampled =
        value instanceof Signal && settings.crossing !== 'held' && node.isWired(name as keyof typeof inputs);
      if (isResampled) crossing.push({ name, value, gather: settings.crossing === 'impulse' ? 'sum' : 'mean' });
      else inlets.set(name, value);
    }

    let outlets: [string, PortValue | undefined][] = [];
    const process: Process = (resampled) => {
      crossing.forEach(({ name }, n) => inlets.set(name, resampled[n]));
      outlets = Object.entries(node.contents(inlets)).sort(([a], [b]) => (a < b ? -1 : 1));
      return outlets.map(([, value]) => (value instanceof Signal ? value : signal(0)));
    };
    const edge = signal(node.rate / stepRate);
    const fixed: Clock = { limit: Math.ceil(stepRate / node.rate) + 1, rate: stepRate, edge: () => edge };
    const own = clock === 'rate' ? fixed : clock === 'metric' ? metricOf(node, inputs) : undefined;
    const factor = clock === 'oversample' ? parseInt(oversample) : 1;
    const spread = crossing.map(({ value, gather }) => (gather === 'sum' ? value.div(factor) : value));
    const results = own
      ? clocked(node, own, resamplingFor(quality), crossing, process)
      : oversampled(node, { factor }, spread, process);
    return Object.fromEntries(outlets.map(([name, value], n) => [name, value instanceof Signal ? results[n] : value]));
  },
});
