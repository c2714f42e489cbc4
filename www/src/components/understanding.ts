import { useState } from "preact/hooks";

export interface Understanding {
  /** Turns typed text into the value that it stands for, which the field shows once it is left. */
  understand?: (text: string) => string;
}

/** The props of an input that keeps `70%` on the screen while it is being typed, and reports `0.7`. */
export function useUnderstanding(
  value: string,
  onChange: (value: string) => void,
  understand: Understanding["understand"],
): { value: string; onInput: (event: { currentTarget: HTMLInputElement }) => void; onBlur: () => void } {
  const [typed, setTyped] = useState<{ text: string; meant: string }>();
  return {
    value: typed?.meant === value ? typed.text : value,
    onInput: ({ currentTarget: { value: text } }) => {
      const meant = understand?.(text) ?? text;
      setTyped({ text, meant });
      onChange(meant);
    },
    onBlur: () => setTyped(undefined),
  };
}
