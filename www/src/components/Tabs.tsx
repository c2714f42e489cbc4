import type { JSX, TargetedKeyboardEvent } from "preact";
import type { Choices } from "./Fields";

interface TabsProps<T> {
  label: string;
  /** The id of the element with the role `tabpanel`. */
  panelId: string;
  options: Choices<T>;
  value: T;
  onChange: (value: T) => void;
}

export function Tabs<T>({ label, panelId, options, value, onChange }: TabsProps<T>): JSX.Element {
  const move = (event: TargetedKeyboardEvent<HTMLElement>): void => {
    const step = { ArrowRight: 1, ArrowLeft: options.length - 1 }[event.key];
    if (!step) return;
    const index = (options.findIndex(([option]) => option === value) + step) % options.length;
    const tab = event.currentTarget.children[index] as HTMLElement;
    tab.focus();
    tab.click();
  };
  return (
    <div class="tabs" role="tablist" aria-label={label} onKeyDown={move}>
      {options.map(([option, text]) => (
        <button
          type="button"
          role="tab"
          aria-selected={option === value}
          aria-controls={panelId}
          tabIndex={option === value ? 0 : -1}
          onClick={() => onChange(option)}
        >
          {text}
        </button>
      ))}
    </div>
  );
}
