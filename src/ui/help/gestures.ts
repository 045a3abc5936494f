/** All that is not a command, by where it is done. The commands list their own keys. */
export const GESTURES: Readonly<Record<string, readonly (readonly [what: string, how: string])[]>> = {
  'On the canvas': [
    ['Add a node', 'Double-click'],
    ['Make a wire', 'Drag from a port'],
    ['Move or remove a wire', 'Drag from its inlet'],
    ['Put a node into a wire', 'Drop it on the wire'],
    ["See a wire's signal", 'Rest the pointer on it'],
    ['Turn a knob', 'Drag it, with Shift for fine'],
    ["Type a knob's value", 'Double-click it'],
    ['Reset a knob', 'Alt+click'],
    ['Select several nodes', 'Drag on the bare canvas'],
    ['Select the next node', 'Alt+arrow keys'],
    ['Move the selection', 'Drag it, or arrow keys'],
    ['Go into a subpatch', 'Double-click it, or Enter'],
    ['Pan', 'Wheel, Alt+drag or right drag'],
    ['Zoom', 'Ctrl+wheel or pinch'],
    ['Open a menu', 'Right click or long press'],
  ],
  'In the inspector': [
    ['Move a point, or a direction', 'Drag it, or arrow keys'],
    ['Add a point', 'Double-click, or Enter on a point'],
    ['Remove a point', 'Double-click it, or Delete'],
    ['Turn a curve', 'Drag the background, or arrow keys'],
    ['Draw a list', 'Drag across its bars'],
  ],
  'In a patch with a note node': [
    ['Play notes', 'A to ; and the row above'],
    ['Octave down or up', 'Z or X'],
    ['Softer or louder', 'C or V'],
  ],
};
