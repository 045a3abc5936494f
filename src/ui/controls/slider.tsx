import type { JSX } from 'preact';
import { useRef } from 'preact/hooks';
import type { Range } from '../../kernel/index.ts';
import { formatValue, fromTravel, reaching, toTravel } from '../../patch/range.ts';
import { parseTypedValue } from '../../patch/typed-value.ts';
import './slider.css';

interface SliderProps {
  readonly label: string;
  readonly range: Range;
  readonly value: number;
  readonly isDisabled?: boolean;
  /** `gesture` stays the same through one drag, so that it can be one step of undo. */
  readonly onChange: (value: number, gesture: object) => void;
}

/** A labelled slider, with a field in which a value can be typed with its units. */
export function Slider({ label, range, value, isDisabled, onChange }: SliderProps): JSX.Element {
  const drag = useRef<{ range: Range } | undefined>(undefined);
  const travelled = drag.current?.range ?? reaching(range, value);
  const shown = formatValue(value, range.unit);
  return (
    <div class="slider">
      <span title={label}>{label}</span>
      <input
        type="range"
        aria-label={label}
        aria-valuetext={shown}
        min={0}
        max={1}
        step={range.step ? range.step / (travelled.max - travelled.min) : 'any'}
        value={toTravel(travelled, value)}
        disabled={isDisabled}
        onInput={({ currentTarget }) =>
          onChange(fromTravel(travelled, currentTarget.valueAsNumber), (drag.current ??= { range: travelled }))
        }
        onChange={() => (drag.current = undefined)}
      />
      <input
        aria-label={`${label} value`}
        value={shown}
        disabled={isDisabled}
        onChange={({ currentTarget }) => {
          const typed = parseTypedValue(currentTarget.value, range.unit);
          currentTarget.setCustomValidity(typed === undefined ? 'Type a number, such as 440, 1.2k, A4 or 3/2.' : '');
          if (typed === undefined) currentTarget.reportValidity();
          else onChange(typed, {});
        }}
      />
    </div>
  );
}
