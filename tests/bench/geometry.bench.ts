import { patchOf } from '../support/sound.ts';
import { RATE } from './chains.ts';
import { faustPlaying } from './faust.ts';
import { playing, race, requireSame, times } from './timing.ts';

const DIAMOND = [
  [0, 1],
  [1, 0],
  [0, -1],
  [-1, 0],
];
const L_SHAPE = [
  [0.65, 0.65],
  [0.75, -0.7],
  [-0.8, -0.85],
  [0.6, -0.6],
];
const named = (prefix, values) =>
  Object.fromEntries(Object.entries(values).map(([name, value]) => [prefix + name, value]));
const coordinates = (points) =>
  Object.fromEntries(
    points.flatMap(([x, y], n) => [
      [`x${n}`, x],
      [`y${n}`, y],
    ]),
  );

function splineMap() {
  const [map, carrier, feedback] = [
    { omega: 0.036, k: 0.019 },
    { tension: 0.554, angle: 0.405 },
    { tension: 2.068, angle: 0.1 },
  ];
  const nodes = {
    a: ['spline', { points: DIAMOND, tension: carrier.tension }],
    b: ['spline', { points: L_SHAPE, tension: feedback.tension }],
    pa: ['projection', { angle: carrier.angle }],
    pb: ['projection', { angle: feedback.angle }],
    map: ['circle-map', map],
  };
  // The points are projected first and the coefficients hoisted, which is the quickest way to write it.
  const wave = (p) =>
    `spline(${p}tension, ${[0, 1, 2, 3].map((n) => `${p}x${n} * sine(${p}angle) + ${p}y${n} * sine(${p}angle + 0.25)`).join(', ')})`;
  return {
    work: 'circle map with splines as carrier and feedback',
    patch: patchOf(nodes, [
      'a.loop pa.loop',
      'b.loop pb.loop',
      'pa.wave map.carrier',
      'pb.wave map.feedback',
      'map.out out.left',
    ]),
    values: {
      ...map,
      ...named('a', { ...carrier, ...coordinates(DIAMOND) }),
      ...named('b', { ...feedback, ...coordinates(L_SHAPE) }),
    },
    code: `
      spline(tension, p0, p1, p2, p3, x) = ((pick(3) * t + pick(2)) * t + pick(1)) * t + pick(0) with {
        s = (1 - tension) / 2;
        segment = int(4 * x);
        t = 4 * x - segment;
        term(0, a, b, c, d) = b;
        term(1, a, b, c, d) = s * (c - a);
        term(2, a, b, c, d) = 2 * s * a + (s - 3) * b + (3 - 2 * s) * c - s * d;
        term(3, a, b, c, d) = (2 - s) * b - s * a + (s - 2) * c + s * d;
        pick(n) = select2(segment > 1,
          select2(segment & 1, term(n, p3, p0, p1, p2), term(n, p0, p1, p2, p3)),
          select2(segment & 1, term(n, p1, p2, p3, p0), term(n, p2, p3, p0, p1)));
      };
      step(x) = wrap(x + omega + k / (2 * ma.PI) * (x : ${wave('b')}));
      process = (step ~ _) : ${wave('a')};`,
  };
}

function hemispheres() {
  const values = {
    freq: 110,
    baseI: 0.15,
    baseJ: 0.35,
    baseK: 0.05,
    addRe: 2.8,
    addI: 0.45,
    addJ: 0.25,
    addK: 2.1,
    slope: 10,
  };
  return {
    work: 'four-hemisphere quaternion',
    patch: patchOf({ q: ['quaternion-hemispheres', values] }, ['q.j out.left', 'q.k out.right']),
    values,
    code: `
      side(x) = (1 + max(-1, min(1, slope * x))) / 2;
      step(a0, b, c, d) = re * g, i * g, j * g, k * g with {
        a = a0 + 1 - 1';
        wi = baseI + addRe * side(a); wj = baseJ + addI * side(b); wk = baseK + addJ * side(c) + addK * side(d);
        w = sqrt(wi * wi + wj * wj + wk * wk);
        angle = w * (2 * ma.PI * freq / ma.SR);
        r = cos(angle); h = sin(angle) / w;
        re = r * a - h * (wi * b + wj * c + wk * d);
        i = r * b + h * (wi * a + wj * d - wk * c);
        j = r * c + h * (wj * a + wk * b - wi * d);
        k = r * d + h * (wk * a + wi * c - wj * b);
        g = 1 / sqrt(re * re + i * i + j * j + k * k);
      };
      process = (step ~ si.bus(4)) : (!, !, _, _);`,
  };
}

function sphericalSum() {
  const a = {
    radius: 0.6,
    turns1: 6,
    turns2: 5,
    turns3: 7,
    turns4: -1,
    offset1: 0.062,
    offset2: 0.918,
    offset3: 0.916,
    offset4: 0.093,
  };
  const b = {
    radius: 0.3,
    turns1: 3,
    turns2: 12,
    turns3: 11,
    turns4: -9,
    offset1: 0.612,
    offset2: 0.828,
    offset3: 0.333,
    offset4: 0.73,
  };
  const nodes = { a: ['spherical', a], b: ['spherical', b], clock: ['phasor', { freq: 75.182 }], at: 'trace' };
  const curve = (p) =>
    `curve(${p}radius, ${[1, 2, 3, 4].map((n) => `angle(${p}turns${n}, ${p}offset${n})`).join(', ')})`;
  return {
    work: 'sum of two spherical curves',
    patch: patchOf(nodes, [
      'a.loop at.loop',
      'b.loop at.loop',
      'clock.phase at.phase',
      'at.x out.left',
      'at.y out.right',
    ]),
    values: { freq: 75.182, ...named('a', a), ...named('b', b) },
    code: `
      angle(turns, offset) = 2 * ma.PI * (((+(turns * freq / ma.SR) : wrap) ~ _) + offset);
      curve(radius, t1, t2, t3, t4) = radius * (cos(t1) * across + sin(t1) * up), radius * (sin(t1) * across - cos(t1) * up) with {
        across = sin(t2) * cos(t3) * cos(t4) + cos(t2) * sin(t4);
        up = sin(t3) * cos(t4);
      };
      process = ${curve('a')}, ${curve('b')} :> _, _;`,
  };
}

export default async () => {
  const rows = [];
  for (const { work, patch, code, values } of [splineMap(), hemispheres(), sphericalSum()]) {
    const contenders = [playing(patch), await faustPlaying(code, values, 'sin', RATE)];
    requireSame(work, ...contenders, 1e-6);
    const [ours, theirs] = await race(contenders);
    const result = `${times(theirs / ours)} (${ours.toFixed(1)} against ${theirs.toFixed(1)} ns a sample)`;
    rows.push({ work: `${work}, against Faust with \`sin\``, result, target: '2x', met: theirs / ours >= 2 });
  }
  return rows;
};
