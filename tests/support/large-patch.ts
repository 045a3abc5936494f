/** An unplaced patch of voices of eight nodes each: a moving loop, its wave, and two operators with feedback. */
export function largePatch(count) {
  const [nodes, wires] = [{ out: { type: 'output', params: { level: 0.02 } } }, []];
  for (let n = 1; 8 * (n - 1) < count - 1; n++) {
    Object.assign(nodes, {
      [`drift${n}`]: { type: 'oscillator', params: { freq: 0.1 + (n % 7) / 20 } },
      [`shape${n}`]: { type: 'spline' },
      [`side${n}`]: { type: 'projection', params: { angle: (n % 10) / 10 } },
      [`mod${n}`]: { type: 'oscillator', params: { freq: 110 * (1 + (n % 5)) } },
      [`depth${n}`]: { type: 'multiply', params: { b: 0.2 } },
      [`tone${n}`]: { type: 'oscillator', params: { freq: 55 * (1 + (n % 8)) } },
      [`back${n}`]: { type: 'multiply', params: { b: 0.1 } },
      [`level${n}`]: { type: 'multiply' },
    });
    const pairs = [
      'drift.out shape.tension',
      'shape.loop side.loop',
      'side.wave tone.wave',
      'mod.out depth.a',
      'depth.out tone.pm',
      'tone.out back.a',
      'back.out mod.pm',
      'tone.out level.a',
    ];
    wires.push(...pairs.map((pair) => pair.replaceAll('.', `${n}.`).split(' ')), [`level${n}.out`, 'out.left']);
  }
  return { winding: 1, name: 'Large', rate: 48000, voices: 1, nodes, wires };
}
