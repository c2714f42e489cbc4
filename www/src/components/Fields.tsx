// Labelled form controls.

import type { HTMLAttributes, JSX, TargetedEvent } from "preact";
import { useId } from "preact/hooks";
import { sentence } from "../format";
import { type Understanding, useUnderstanding } from "./understanding";

interface FieldProps<T> {
  label: string;
  value: T;
  onChange: (value: T) => void;
  /** A sentence under the control. */
  hint?: string;
  disabled?: boolean;
}

interface TextFieldProps extends FieldProps<string>, Understanding {
  /** Marks the field, and takes the hint's place. */
  error?: string;
  placeholder?: string;
  /** Fills its row, for lists and names. */
  wide?: boolean;
  /** Makes it a text area of so many lines. */
  rows?: number;
}

/** Also for numbers, which stay text so that the library reads them exactly. */
export function TextField(props: TextFieldProps): JSX.Element {
  const { label, value, onChange, understand, hint, error, wide, ...input } = props;
  const typing = useUnderstanding(value, onChange, understand);
  const id = useId();
  const note = error ? sentence(error) : hint;
  const control = {
    ...input,
    ...typing,
    id,
    "aria-invalid": Boolean(error),
    "aria-describedby": note && `${id}-note`,
  };
  return (
    <div class={wide ? "field wide" : "field"}>
      <label for={id}>{label}</label>
      {input.rows ? (
        <textarea {...control} />
      ) : (
        <input {...control} type="text" autocomplete="off" spellcheck={false} />
      )}
      {note && (
        <small id={`${id}-note`} class={error ? "error-text" : undefined}>
          {note}
        </small>
      )}
    </div>
  );
}

/** Each is a value and its label. */
export type Choices<T> = readonly (readonly [T, string])[];

/** Each value with its `label`, or as it is. */
export function choices<T>(values: readonly T[], label: (value: T) => string = String): Choices<T> {
  return values.map((value) => [value, label(value)]);
}

type SelectProps<T> = Pick<FieldProps<T>, "value" | "onChange" | "disabled"> & { options: Choices<T> };
type Attributes = Pick<HTMLAttributes, "id" | "class" | "aria-label">;

/** A bare select. Its values can be of any type. */
export function Select<T>({ value, onChange, options, ...select }: SelectProps<T> & Attributes): JSX.Element {
  const choose = (event: TargetedEvent<HTMLSelectElement>): void => {
    const chosen = options[event.currentTarget.selectedIndex];
    if (chosen) onChange(chosen[0]);
  };
  return (
    <select {...select} value={String(value)} onChange={choose}>
      {options.map(([option, text]) => (
        <option value={String(option)}>{text}</option>
      ))}
    </select>
  );
}

export function SelectField<T>({ label, hint, ...select }: FieldProps<T> & SelectProps<T>): JSX.Element {
  const id = useId();
  return (
    <div class="field">
      <label for={id}>{label}</label>
      <Select {...select} id={id} />
      {hint && <small>{hint}</small>}
    </div>
  );
}

export function Checkbox({ label, value, onChange, hint, disabled }: FieldProps<boolean>): JSX.Element {
  return (
    <label class="checkbox" title={hint}>
      <input
        type="checkbox"
        checked={value}
        disabled={disabled}
        onChange={(event) => onChange(event.currentTarget.checked)}
      />
      {label}
    </label>
  );
}

/** A choice among a few options, all in sight. The label is for screen readers. */
export function Segmented<T>(props: FieldProps<T> & SelectProps<T>): JSX.Element {
  const name = useId();
  return (
    <div class="segmented" role="radiogroup" aria-label={props.label}>
      {props.options.map(([option, text]) => (
        <label>
          <input
            type="radio"
            name={name}
            checked={option === props.value}
            disabled={props.disabled}
            onChange={() => props.onChange(option)}
          />
          {text}
        </label>
      ))}
    </div>
  );
}

interface FileButtonProps {
  label: string;
  onFiles: (files: File[]) => void;
  accept?: string;
  multiple?: boolean;
  testId?: string;
}

export function FileButton({ label, onFiles, testId, ...input }: FileButtonProps): JSX.Element {
  const choose = ({ currentTarget }: TargetedEvent<HTMLInputElement>): void => {
    const files = [...(currentTarget.files ?? [])];
    // Lets the same file be chosen again.
    currentTarget.value = "";
    if (files.length > 0) onFiles(files);
  };
  return (
    <label class="button plain file-button">
      {label}
      <input {...input} type="file" data-testid={testId} onChange={choose} />
    </label>
  );
}
