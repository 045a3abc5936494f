import type { JSX } from 'preact';
import { useMemo } from 'preact/hooks';
import type { Picture } from '../../editor/pictures/picture.ts';
import { LiveCanvas, type Paint } from '../controls/live-canvas.tsx';

interface PictureCanvasProps<Of> {
  readonly label: string;
  readonly class?: string;
  readonly picture: Picture<Of>;
  readonly subject: Of;
}

/** A picture in a panel. CSS must give it its size. */
export function PictureCanvas<Of>({ picture, subject, ...rest }: PictureCanvasProps<Of>): JSX.Element {
  const paint = useMemo(
    (): Paint => (context, width, height) => picture.paint(context, { x: 0, y: 0, width, height }),
    [picture],
  );
  return <LiveCanvas {...rest} paint={paint} update={() => picture.update(subject)} />;
}
