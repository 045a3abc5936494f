/** What the pointer does, by where. Keys are listed from the commands themselves. */
export const GESTURES: Readonly<Record<string, readonly (readonly [what: string, how: string])[]>> = {
  'On the canvas': [
    ['Add a node', 'Double-click'],
    ['Make a wire', 'Drag from a port'],
    ["See a wire's signal", 'Rest the pointer on it'],
  ],
  'In the inspector': [
    ['Move a point, or a direction', 'Drag it, or arrow keys'],
    ['Add a point', 'Double-click, or Enter on a point'],
    ['Remove a point', 'Double-click it, or Delete'],
    ['Turn a curve', 'Drag the background, or arrow keys'],
    ['Draw a list', 'Drag across its bars'],
  ],
};
