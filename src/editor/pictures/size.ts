import type { NodeShape } from '../../patch/ports.ts';

export interface PictureSize {
  readonly height: number;
  /** For a picture that needs a wider node than usual. */
  readonly width?: number;
}

/** Undefined for a node with no picture. */
export function pictureSize(shape: NodeShape): PictureSize | undefined {
  return [...shape.outlets.values()].some(({ kind }) => kind !== 'signal') ? { height: 96 } : undefined;
}
