/** The host control that holds a MIDI controller's value, from 0 to 1. Channel 0 stands for any. */
export function controllerName(number: number, channel: number): string {
  return channel === 0 ? `cc${number}` : `cc${number}/${channel}`;
}

/** The host control that goes from 0 to 1 when that controller is first heard. */
export function controllerHeardName(number: number, channel: number): string {
  return `${controllerName(number, channel)} heard`;
}
