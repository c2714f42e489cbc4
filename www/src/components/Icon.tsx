import type { JSX } from "preact";

const PATHS = {
  add: "M8 3v10M3 8h10",
  check: "M3 8.5l3.2 3.2L13 4.8",
  close: "M4 4l8 8M12 4l-8 8",
  down: "M4.5 6.5L8 10l3.5-3.5",
  download: "M8 2.5v8M4.8 7.5L8 10.7l3.2-3.2M3 13.5h10",
  link: "M6.7 9.3l2.6-2.6M7.5 4.5l1-1a2.83 2.83 0 014 4l-1 1M8.5 11.5l-1 1a2.83 2.83 0 01-4-4l1-1",
  more: "M3 8h.5M7.75 8h.5M12.5 8h.5",
  pin: "M5.5 2.5h5M6.3 2.5v4L4 9.5h8l-2.3-3v-4M8 9.5V14",
  redo: "M10 3l3 3-3 3M13 6H6.5a3.5 3.5 0 000 7H9",
  theme: "M8 2.5a5.5 5.5 0 100 11 5.5 5.5 0 000-11zv11M8 5.5h4.5M8 8h5.5M8 10.5h4.5",
  undo: "M6 3L3 6l3 3M3 6h6.5a3.5 3.5 0 010 7H7",
};

export type IconName = keyof typeof PATHS;

export function Icon({ name }: { name: IconName }): JSX.Element {
  return (
    <svg class={`icon icon-${name}`} viewBox="0 0 16 16" aria-hidden="true">
      <path d={PATHS[name]} />
    </svg>
  );
}
