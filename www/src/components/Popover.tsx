// Menus and explanations. The browser's popovers close on Escape or a click outside, and no scrolling
// table clips them.

import type { ComponentChildren, JSX, TargetedKeyboardEvent, TargetedMouseEvent } from "preact";
import { useId, useLayoutEffect, useRef, useState } from "preact/hooks";
import { Button, type ButtonProps } from "./Button";
import { Icon } from "./Icon";

const MARGIN = 8;

function Popover(props: { id: string; class: string; children: ComponentChildren }): JSX.Element {
  const [open, setOpen] = useState(false);
  const ref = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => {
    const popover = ref.current;
    const button = popover?.previousElementSibling;
    if (!open || !popover || !button) return;
    const place = (): void => {
      const anchor = button.getBoundingClientRect();
      const { clientWidth, clientHeight } = document.documentElement;
      const left = Math.min(anchor.left, clientWidth - popover.offsetWidth - MARGIN);
      const below = anchor.bottom + 4;
      const above = anchor.top - 4 - popover.offsetHeight;
      const lowest = clientHeight - popover.offsetHeight - MARGIN;
      popover.style.left = `${Math.max(MARGIN, left)}px`;
      popover.style.top = `${below <= lowest ? below : above >= MARGIN ? above : Math.max(MARGIN, lowest)}px`;
    };
    place();
    addEventListener("scroll", place, true);
    return () => removeEventListener("scroll", place, true);
  }, [open]);
  return (
    <div
      ref={ref}
      id={props.id}
      class={`popover ${props.class}`}
      popover="auto"
      onBeforeToggle={(event) => setOpen(event.newState === "open")}
      onKeyDown={moveAmongItems}
    >
      {open && props.children}
    </div>
  );
}

const STEPS: Partial<Record<string, number>> = { ArrowDown: 1, ArrowUp: -1 };

const itemsOf = (popover: HTMLElement): HTMLElement[] => [
  ...popover.querySelectorAll<HTMLElement>(".menu-item:enabled, input"),
];

function moveAmongItems(event: TargetedKeyboardEvent<HTMLElement>): void {
  const items = itemsOf(event.currentTarget);
  const at = items.indexOf(event.target as HTMLElement);
  const step = STEPS[event.key];
  if (at < 0 || !step) return;
  event.preventDefault();
  items.at((at + step) % items.length)?.focus();
}

/** A button that opens a list of `MenuItem`s. */
export function Menu({ text, children, ...button }: ButtonProps & { text?: string }): JSX.Element {
  const id = useId();
  const enter = (event: KeyboardEvent): void => {
    const popover = document.getElementById(id);
    if (!popover || !(event.key in STEPS)) return;
    event.preventDefault();
    if (!popover.matches(":popover-open")) popover.showPopover();
    // The items are drawn once it is open.
    requestAnimationFrame(() =>
      itemsOf(popover)
        .at(event.key === "ArrowUp" ? -1 : 0)
        ?.focus(),
    );
  };
  return (
    <>
      <Button {...button} popovertarget={id} onKeyDown={enter}>
        {text && (
          <>
            <span>{text}</span>
            <Icon name="down" />
          </>
        )}
      </Button>
      <Popover id={id} class="menu">
        {children}
      </Popover>
    </>
  );
}

interface MenuItemProps {
  onSelect: () => void;
  /** A second, quieter line. */
  detail?: string;
  disabled?: boolean;
  children: ComponentChildren;
}

export function MenuItem({ onSelect, detail, disabled, children }: MenuItemProps): JSX.Element {
  const select = (event: TargetedMouseEvent<HTMLElement>): void => {
    event.currentTarget.closest<HTMLElement>("[popover]")?.hidePopover();
    onSelect();
  };
  return (
    <button type="button" class="menu-item" disabled={disabled} onClick={select}>
      <span>{children}</span>
      {detail && <small>{detail}</small>}
    </button>
  );
}

/** A term, which shows its one-sentence explanation when pressed. */
export function Term({ means, children }: { means: string; children: ComponentChildren }): JSX.Element {
  const id = useId();
  return (
    <>
      <button type="button" class="term" popovertarget={id} title={means}>
        {children}
      </button>
      <Popover id={id} class="explanation">
        <p role="status">{means}</p>
      </Popover>
    </>
  );
}
