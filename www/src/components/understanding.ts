import { useState } from "preact/hooks";
import { isLoaded, libraryLoaded } from "../engine/library";
import { opened } from "../state/store";

export interface Understanding {
  /** Turns typed text into the value that it stands for, which the field shows once it is left. */
  understand?: (text: string) => string;
}

/** The props of an input that keeps `70%` on the screen while it is being typed, and reports `0.7`. */
export function useUnderstanding(
  value: string,
  onChange: (value: string) => void,
  understand: Understanding["understand"],
): { value: string; onInput: (event: { currentTarget: { value: string } }) => void; onBlur: () => void } {
  const [typed, setTyped] = useState<{ text: string; meant: string }>();
  const take = (text: string): void => {
    const meant = understand?.(text) ?? text;
    setTyped({ text, meant });
    onChange(meant);
  };
  return {
    value: typed?.meant === value ? typed.text : value,
    onInput: ({ currentTarget: { value: text } }) => {
      take(text);
      if (!understand || isLoaded.value) return;
      // Only the library reads units, so what was typed before it arrived is read again.
      const model = opened.value;
      void libraryLoaded().then(() => model === opened.value && take(text));
    },
    onBlur: () => setTyped(undefined),
  };
}
