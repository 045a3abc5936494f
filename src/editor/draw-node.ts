import { isInlet, type ParameterSpec } from '../kernel/index.ts';
import { formatValue, reaching, toTravel } from '../patch/range.ts';
import type { Frame } from './pictures/draw-curve.ts';
import { drawPort } from './draw-wire.ts';
import { ROW_HEIGHT, TITLE_HEIGHT, type Row } from './node-box.ts';
import type { SceneNode } from './scene.ts';
import { COLOURS, FAMILY_COLOURS, font } from './theme.ts';

const INSET = 10;

export interface NodeLook {
  readonly isSelected: boolean;
  readonly fault: string | undefined;
  readonly drawPicture: (frame: Frame) => void;
}

function text(
  context: CanvasRenderingContext2D,
  words: string,
  x: number,
  y: number,
  align: CanvasTextAlign,
  colour: string,
): void {
  context.textAlign = align;
  context.fillStyle = colour;
  context.fillText(words, x, y + 0.5, 150);
}

function fillRounded(
  context: CanvasRenderingContext2D,
  colour: string,
  ...shape: Parameters<CanvasPath['roundRect']>
): void {
  context.beginPath();
  context.roundRect(...shape);
  context.fillStyle = colour;
  context.fill();
}

function drawParameter(
  context: CanvasRenderingContext2D,
  node: SceneNode,
  { name, spec, y }: Row<ParameterSpec>,
  colour: string,
): void {
  const value = node.shape?.values[name];
  const width = node.box.width - 2 * INSET;
  const hasControl = value !== undefined && !node.wiredInlets.has(name) && !(spec.kind === 'signal' && spec.audio);
  if (hasControl) {
    const top = y - ROW_HEIGHT / 2 + 2;
    fillRounded(context, COLOURS.well, INSET, top, width, ROW_HEIGHT - 4, 4);
    let shown = typeof value === 'boolean' ? (value ? 'on' : 'off') : String(value);
    if (typeof value === 'number' && 'min' in spec) {
      const travel = toTravel(reaching(spec, value), value);
      fillRounded(context, `${colour}40`, INSET, top, width * travel, ROW_HEIGHT - 4, 4);
      shown = formatValue(value, spec.unit);
    }
    text(context, shown, INSET + width - 6, y, 'right', COLOURS.text);
  }
  text(context, name, INSET + 6, y, 'left', COLOURS.dim);
  if (isInlet(spec)) drawPort(context, spec.kind, 0, y);
}

/** The origin is the node's top left corner. */
export function drawNode(
  context: CanvasRenderingContext2D,
  node: SceneNode,
  { isSelected, fault, drawPicture }: NodeLook,
): void {
  const { box, shape } = node;
  const colour = shape ? FAMILY_COLOURS[shape.definition.family] : COLOURS.dim;
  fillRounded(context, COLOURS.raised, 0, 0, box.width, box.height, 8);
  context.lineWidth = fault || isSelected ? 2 : 1;
  context.strokeStyle = fault ? COLOURS.danger : isSelected ? COLOURS.accent : COLOURS.line;
  context.stroke();
  fillRounded(context, `${colour}22`, 0, 0, box.width, TITLE_HEIGHT - 2, [8, 8, 0, 0]);

  context.textBaseline = 'middle';
  context.font = font(13, 600);
  const title = node.node.label ?? node.id;
  text(context, title, INSET, TITLE_HEIGHT / 2 - 1, 'left', colour);
  context.font = font(12);
  if (!title.startsWith(node.node.type))
    text(context, node.node.type, box.width - INSET, TITLE_HEIGHT / 2 - 1, 'right', COLOURS.dim);
  if (fault) text(context, fault, 0, -12, 'left', COLOURS.danger);

  for (const { name, spec, y } of box.outlets) {
    text(context, name, box.width - INSET - 4, y, 'right', COLOURS.dim);
    drawPort(context, spec.kind, box.width, y);
  }
  for (const row of box.params) drawParameter(context, node, row, colour);
  if (box.picture)
    drawPicture({ x: INSET, y: box.picture.top, width: box.width - 2 * INSET, height: box.picture.height - 8 });
}
