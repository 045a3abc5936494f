import type { Pixel } from '../../editor/pictures/paint.ts';

/** A press that moves less than this many pixels is a click. */
const SLACK = 3;

export const ARROWS: ReadonlyMap<string, Pixel> = new Map([
  ['ArrowLeft', [-1, 0]],
  ['ArrowRight', [1, 0]],
  ['ArrowUp', [0, -1]],
  ['ArrowDown', [0, 1]],
]);

/** Where a pointer is, from an element's top left corner. */
export function placeIn(element: Element, { clientX, clientY }: MouseEvent): Pixel {
  const { left, top } = element.getBoundingClientRect();
  return [clientX - left, clientY - top];
}

/** Follows the pointer that has just gone down. `move` is told how far it has come in all. */
export function followDrag(
  start: PointerEvent,
  move: (by: Pixel, event: PointerEvent) => void,
  end?: () => void,
): void {
  const element = start.currentTarget as HTMLElement;
  const listening = new AbortController();
  let hasMoved = false;
  start.stopPropagation();
  element.setPointerCapture(start.pointerId);
  const listen = (type: 'pointermove' | 'pointerup' | 'pointercancel', handle: (event: PointerEvent) => void): void =>
    window.addEventListener(type, (event) => event.pointerId === start.pointerId && handle(event), listening);
  listen('pointermove', (event) => {
    const by = [event.clientX - start.clientX, event.clientY - start.clientY] as const;
    hasMoved ||= Math.hypot(...by) >= SLACK;
    if (hasMoved) move(by, event);
  });
  for (const type of ['pointerup', 'pointercancel'] as const) {
    listen(type, () => {
      listening.abort();
      end?.();
    });
  }
}

/** The key is used here, and is not a shortcut as well. */
export function claim(event: Event): void {
  event.preventDefault();
  event.stopPropagation();
}
