import { isInlet, type ParameterSpec } from '../../kernel/index.ts';
import { COMMENT, INSET, isSocket, TITLE_HEIGHT, type Row } from '../node-box.ts';
import { titleOf, type SceneNode } from '../scene.ts';
import { shorten, textWidth } from '../text.ts';
import { COLOURS, FAMILY_COLOURS, font } from '../theme.ts';
import { rounded } from '../wire-route.ts';
import { drawLevel, drawWell, ROW_TEXT, showValue, wellOf, writeRow } from './row.ts';
import { fillRounded, roundedPath, strokePath, write } from './shapes.ts';
import { drawPort, drawWire } from './wire.ts';

/** Below this zoom the rows cannot be read, so a node is a block with its name. */
export const DETAIL_ZOOM = 0.36;
export const BYPASSED_ALPHA = 0.45;
const RADIUS = 8;
const LEAST_TEXT_PIXELS = 5;

export interface NodeLook {
  readonly zoom: number;
  readonly rate: number;
  /** The colour of a selection or of a fault. */
  readonly outline: string | undefined;
}

export function colourOf({ shape }: SceneNode): string {
  return shape ? FAMILY_COLOURS[shape.definition.family] : COLOURS.dim;
}

function drawParameter(
  context: CanvasRenderingContext2D,
  node: SceneNode,
  row: Row<ParameterSpec>,
  rate: number,
): void {
  const { name, spec, y, portX, laneY } = row;
  const value = node.shape?.values[name];
  const isWired = node.wiredInlets.has(name);
  if (isSocket(spec)) {
    const constant = !isWired && value ? ` ${showValue(spec, value, 3)}` : '';
    write(context, shorten(row.caption + constant, ROW_TEXT, row.width + 6), [row.x + 1, y], COLOURS.dim);
  } else if (isWired) {
    drawWell(context, row);
    writeRow(context, row, '', COLOURS.dim);
  } else if (node.shape && value !== undefined) {
    drawWell(context, row);
    if (typeof value === 'number') drawLevel(context, row, value, colourOf(node));
    const shown = showValue(spec, value, row.caption === '' ? 4 : undefined);
    const cell = row.caption === '' && typeof value === 'number' ? shown.split(' ')[0] : shown;
    const readout = node.shape.definition.readouts?.[name]?.(node.shape.values, rate);
    const needsWholeRow = spec.kind === 'text' && textWidth(`${row.caption}   ${shown}`, ROW_TEXT) > row.width;
    writeRow(
      context,
      needsWholeRow ? { ...row, caption: '' } : row,
      spec.kind === 'choice' ? `${cell} ▾` : cell,
      value === true ? colourOf(node) : COLOURS.text,
      readout,
    );
  }
  if (!isInlet(spec)) return;
  if (isWired && portX > 0)
    drawWire(
      context,
      rounded([
        [0, laneY],
        [portX, laneY],
        [portX, y],
      ]),
      spec.kind,
    );
  drawPort(context, spec.kind, [portX, y], isWired, portX > 0 ? 2.75 : undefined);
}

function drawTitle(context: CanvasRenderingContext2D, node: SceneNode): void {
  const { type, bypass } = node.node;
  const room = node.width - 2 * INSET;
  const title = shorten(titleOf(node), 13.5, bypass ? room - 56 : room);
  context.font = font(13, 600);
  write(context, title, [INSET, TITLE_HEIGHT / 2], colourOf(node));
  const kind = bypass ? 'bypassed' : !node.shape ? `unknown: ${type}` : title.startsWith(type) ? '' : type;
  const left = room - textWidth(title, 13.5) - 4;
  context.font = font(11);
  if (kind === '' || left < 30) return;
  write(
    context,
    shorten(kind, 11, left),
    [node.width - INSET, TITLE_HEIGHT / 2],
    bypass ? COLOURS.warning : COLOURS.dim,
    'right',
  );
}

function drawComment(context: CanvasRenderingContext2D, node: SceneNode, lines: readonly string[], zoom: number): void {
  context.fillStyle = COLOURS.line;
  context.fillRect(0, 5, 2, node.height - 10);
  if (zoom * COMMENT.size < LEAST_TEXT_PIXELS / 2) return;
  context.font = font(COMMENT.size);
  const top = (node.height - (lines.length - 1) * COMMENT.lineHeight) / 2;
  const isEmpty = lines.join('') === '';
  (isEmpty ? ['Double-click to write'] : lines).forEach((line, n) => {
    const colour = isEmpty ? COLOURS.faint : COLOURS.soft;
    write(context, line, [INSET + 2, top + n * COMMENT.lineHeight], colour, 'left', node.width - 2 * INSET);
  });
}

function drawBlock(context: CanvasRenderingContext2D, node: SceneNode, zoom: number): void {
  const size = 27;
  if (node.node.bypass) context.globalAlpha = BYPASSED_ALPHA;
  context.fillStyle = COLOURS.raised;
  context.fillRect(0, 0, node.width, node.height);
  context.fillStyle = `${colourOf(node)}40`;
  context.fillRect(0, 0, node.width, TITLE_HEIGHT + 10);
  if (zoom * size < LEAST_TEXT_PIXELS) return;
  for (const row of node.box.params.filter(({ spec, y }) => !isSocket(spec) && y > 2 * TITLE_HEIGHT)) {
    const value = node.shape?.values[row.name];
    const { x, y, width, height } = wellOf(row);
    context.fillStyle = COLOURS.well;
    context.fillRect(x, y, width, height);
    if (typeof value === 'number' && !node.wiredInlets.has(row.name)) drawLevel(context, row, value, colourOf(node));
  }
  context.font = font(size, 600);
  write(context, shorten(titleOf(node), size, node.width - INSET), [INSET / 2, TITLE_HEIGHT / 2 + 5], colourOf(node));
}

function drawBody(context: CanvasRenderingContext2D, node: SceneNode, { outline, rate }: NodeLook): void {
  const { box, width, height } = node;
  const whole = { x: 0, y: 0, width, height };
  if (node.node.subpatch !== undefined) {
    fillRounded(context, COLOURS.panel, { ...whole, x: 4, y: 4 }, RADIUS);
    strokePath(context, COLOURS.line, 1);
  }
  fillRounded(context, COLOURS.raised, whole, RADIUS);
  strokePath(context, outline ?? (node.shape ? COLOURS.line : COLOURS.dim), outline ? 2 : 1, node.shape ? [] : [5, 4]);
  fillRounded(context, `${colourOf(node)}1f`, { ...whole, height: TITLE_HEIGHT - 1 }, [RADIUS, RADIUS, 0, 0]);
  drawTitle(context, node);

  if (node.node.bypass) context.globalAlpha = BYPASSED_ALPHA;
  for (const { text, x, y } of box.heads) write(context, text, [x, y], COLOURS.dim);
  context.font = font(ROW_TEXT);
  for (const row of box.outlets) {
    write(context, shorten(row.caption, ROW_TEXT, row.width), [row.x + row.width - 1, row.y], COLOURS.dim, 'right');
    drawPort(context, row.spec.kind, [row.portX, row.y], node.wiredOutlets.has(row.name));
  }
  for (const row of box.params) drawParameter(context, node, row, rate);
}

/** All of a node that does not move with the sound. The origin is its top left corner. */
export function drawNode(context: CanvasRenderingContext2D, node: SceneNode, look: NodeLook): void {
  const { zoom, outline } = look;
  if (node.box.lines) drawComment(context, node, node.box.lines, zoom);
  else if (zoom < DETAIL_ZOOM) drawBlock(context, node, zoom);
  else return drawBody(context, node, look);
  if (!outline) return;
  roundedPath(context, { ...node, x: 0, y: 0 }, RADIUS);
  strokePath(context, outline, 1.5 / zoom);
}
