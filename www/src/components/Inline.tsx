// Controls that stand inside a sentence, whose words explain them. Their labels are for screen readers.

import type { JSX } from "preact";
import { type Choices, Select } from "./Fields";

interface InlineProps<T> {
  label: string;
  value: T;
  onChange: (value: T) => void;
}

export function InlineField(
  props: InlineProps<string> & { placeholder?: string; isInvalid?: boolean },
): JSX.Element {
  const { label, value, onChange, placeholder = "", isInvalid } = props;
  return (
    <input
      type="text"
      class="inline"
      style={{ "--letters": Math.max(value.length, placeholder.length) }}
      value={value}
      placeholder={placeholder}
      autocomplete="off"
      spellcheck={false}
      aria-label={label}
      aria-invalid={isInvalid}
      onInput={(event) => onChange(event.currentTarget.value)}
    />
  );
}

export function InlineSelect<T>({ label, ...select }: InlineProps<T> & { options: Choices<T> }): JSX.Element {
  return <Select {...select} class="inline" aria-label={label} />;
}
