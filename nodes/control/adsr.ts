import {
  approachRate,
  clamp,
  defineNode,
  inlet,
  mix,
  outlet,
  previous,
  rises,
  select,
  type SignalSpec,
} from '../../src/kernel/index.ts';

/** The attack aims past the peak, and reaches it after ln(1.5 / 0.5) time constants. */
const ATTACK_AIM = 1.5;
const ATTACK_CONSTANTS = 1.0986122886681098;
/** ln 1000: a fall of 60 dB. */
const FALL_CONSTANTS = 6.907755278982137;
const LEVEL_SECONDS = 0.002;
const SILENT = 1e-4;

function time(help: string, seconds: number): SignalSpec {
  return inlet.knob(help, { default: seconds, min: 0.001, max: 20, unit: 's', scale: 'log' });
}

export default defineNode({
  type: 'adsr',
  summary: 'An envelope: attack, decay, sustain and release',
  description: 'It always goes on from where it stands, so a new note or a new level does not click.',
  aliases: ['adsr~', 'envelope', 'eg', 'line~', 'vline~'],
  params: {
    gate: inlet.audio('Above 0, the note is held'),
    trigger: inlet.audio('A rise starts a whole attack, even with no gate'),
    attack: time('The time to reach the peak', 0.005),
    decay: time('The time to come within 60 dB of the sustain', 0.6),
    sustain: inlet.knob('The share of the peak that is held', { default: 0.6, min: 0, max: 1 }),
    release: time('The time to fall by 60 dB', 0.4),
    level: inlet.knob("The peak. Wire a note's velocity here", { default: 1, min: 0, max: 1 }),
  },
  outlets: { out: outlet.signal('The envelope') },
  presets: {
    pluck: { attack: 0.002, decay: 0.7, sustain: 0, release: 0.3 },
    organ: { attack: 0.005, decay: 0.1, sustain: 1, release: 0.05 },
    pad: { attack: 1.2, decay: 4, sustain: 0.8, release: 4 },
  },
  build({ gate, trigger, attack, decay, sustain, release, level }, node) {
    const [envelope, attacking, peak] = ['envelope', 'attacking', 'peak'].map((name) => node.state(name));
    const isHeld = gate.gt(0);
    const wasHeld = previous(node, 'gate', gate).gt(0);
    const opens = isHeld.and(wasHeld.not());
    const starts = node.isWired('trigger') ? opens.or(rises(node, 'trigger', trigger)) : opens;
    const isAttacking = starts.or(attacking.value.gt(0).and(isHeld.or(wasHeld.not())));

    const aim = select(isAttacking, ATTACK_AIM, select(isHeld, clamp(sustain, 0, 1), 0));
    const falling = select(
      isHeld,
      approachRate(node, decay.div(FALL_CONSTANTS)),
      approachRate(node, release.div(FALL_CONSTANTS)),
    );
    const rate = select(isAttacking, approachRate(node, attack.div(ATTACK_CONSTANTS)), falling);
    const next = envelope.set(mix(envelope.value, aim, rate).min(1));
    attacking.set(select(isAttacking.and(next.lt(1)), 1, 0));

    // In one voice, the next note's velocity arrives while the last note still sounds.
    const eased = select(envelope.value.lt(SILENT), level, mix(peak.value, level, approachRate(node, LEVEL_SECONDS)));
    return { out: next.mul(node.isWired('level') ? peak.set(eased) : level) };
  },
});
