/**
 * A bitmap font, so that a PNG file needs no canvas. A glyph is its rows from the top, each a base-32 digit whose
 * highest bit is the leftmost of five columns. Capitals fill seven rows, and descenders take two more.
 */
const GLYPHS: Readonly<Record<string, string>> = {
  '0': 'ehhhhhe',
  '1': '4c4444e',
  '2': 'eh1248v',
  '3': 'eh161he',
  '4': '26aiv22',
  '5': 'vgu11he',
  '6': '68guhhe',
  '7': 'v122444',
  '8': 'ehhehhe',
  '9': 'ehhf12c',
  A: '4ahhvhh',
  B: 'uhhuhhu',
  C: 'ehggghe',
  D: 'uhhhhhu',
  E: 'vgguggv',
  F: 'vgguggg',
  G: 'ehgjhhf',
  H: 'hhhvhhh',
  I: 'e44444e',
  J: '1111hhe',
  K: 'hikokih',
  L: 'ggggggv',
  M: 'hrllhhh',
  N: 'hppljjh',
  O: 'ehhhhhe',
  P: 'uhhuggg',
  Q: 'ehhhlid',
  R: 'uhhukih',
  S: 'ehge1he',
  T: 'v444444',
  U: 'hhhhhhe',
  V: 'hhhaa44',
  W: 'hhhllla',
  X: 'hha4ahh',
  Y: 'hha4444',
  Z: 'v1248gv',
  a: '00e1fhf',
  b: 'gguhhhu',
  c: '00ehghe',
  d: '11fhhhf',
  e: '00ehvge',
  f: '68u8888',
  g: '00fhhhf1e',
  h: 'gguhhhh',
  i: '4044444',
  j: '20222222c',
  k: 'ggikoki',
  l: '4444442',
  m: '00qllll',
  n: '00uhhhh',
  o: '00ehhhe',
  p: '00uhhhugg',
  q: '00fhhhf11',
  r: '00moggg',
  s: '00fge1u',
  t: '88u8886',
  u: '00hhhhf',
  v: '00hhaa4',
  w: '00hllla',
  x: '00ha4ah',
  y: '00hhhhf1e',
  z: '00v248v',
  '.': '0000004',
  ',': '00000448',
  ':': '0004004',
  '-': '000u',
  '+': '044v44',
  '=': '00v0v',
  _: '0000000v',
  '/': '1224488g',
  '(': '24888842',
  ')': '84222248',
  '%': 'pp248jj',
  '°': '4a4',
  '?': 'eh12404',
};

const SPACE_WIDTH = 3;

/** Accents are dropped, and what the font lacks becomes a question mark. Returns the width. */
export function traceText(text: string, dot?: (x: number, y: number) => void): number {
  let x = 0;
  for (const letter of text.normalize('NFKD').replace(/\p{M}/gu, '')) {
    const rows = letter === ' ' ? [] : Array.from(GLYPHS[letter] ?? GLYPHS['?'], (digit) => parseInt(digit, 32));
    const bits = [16, 8, 4, 2, 1].filter((bit) => rows.some((row) => row & bit));
    for (const bit of bits) {
      rows.forEach((row, y) => row & bit && dot?.(x, y));
      x++;
    }
    x += bits.length > 0 ? 1 : SPACE_WIDTH;
  }
  return x;
}
