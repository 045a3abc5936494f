import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { noteMessages } from '../../engine/notes.ts';
import { mostWavFrames, type SampleFormat } from '../../engine/wav.ts';
import { catalog } from '../../patch/catalog.ts';
import type { Patch } from '../../patch/document.ts';
import { fileNameFor } from '../download.ts';
import { ChoiceField, ExportForm, NumberField, type ExportProps } from './export-form.tsx';
import { runJob } from './jobs.ts';

const FORMATS = [
  ['float32', '32-bit float'],
  ['int24', '24-bit'],
  ['int16', '16-bit'],
] as const;
const NOTE_NAMES = 'C C♯ D D♯ E F F♯ G G♯ A A♯ B'.split(' ');
/** Those of a piano. */
const KEYS = Array.from({ length: 88 }, (_, n) => n + 21).map(
  (key) => [String(key), `${NOTE_NAMES[key % 12]}${Math.floor(key / 12) - 1}`] as const,
);
/** The rest of the file is left for the note's release. */
const HELD_SHARE = 0.75;

function takesNotes(patch: Patch): boolean {
  return [patch, ...Object.values(patch.subpatches ?? {})].some(({ nodes }) =>
    Object.values(nodes).some(({ type }) => catalog.get(type)?.voices === 'source'),
  );
}

export function RenderDialog({ app, onClose }: ExportProps): JSX.Element {
  const patch = app.store.patch.peek();
  const [length, setLength] = useState('10');
  const [sample, setSample] = useState<SampleFormat>('float32');
  const [key, setKey] = useState(takesNotes(patch) ? '60' : '');
  const seconds = Number(length);
  const longest = Math.floor(mostWavFrames({ rate: patch.rate, channels: 2, sample }) / patch.rate);
  const notes = key === '' ? [] : [{ key: Number(key), start: 0, seconds: HELD_SHARE * seconds }];
  return (
    <ExportForm
      app={app}
      title="Render to WAV"
      action="Render"
      fileName={fileNameFor(patch.name, '.wav')}
      onClose={onClose}
      make={(options) => runJob('sound', { patch, seconds, sample, midi: noteMessages(notes, patch.rate) }, options)}
    >
      <NumberField label="Seconds" value={length} min={0.01} max={longest} onChange={setLength} />
      {takesNotes(patch) && (
        <ChoiceField label="Note" value={key} options={[['', 'None'], ...KEYS]} onChange={setKey} />
      )}
      <ChoiceField label="Format" value={sample} options={FORMATS} onChange={setSample} />
      <p class="dim">
        Stereo at {patch.rate / 1000} kHz, from the patch's start.{' '}
        {key !== '' && 'The note is held for three quarters of the time.'}
      </p>
    </ExportForm>
  );
}
