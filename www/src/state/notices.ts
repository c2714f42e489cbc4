// Short messages about what just happened, shown at the foot of the window.

import { signal } from "@preact/signals";

interface Announcement {
  text: string;
  action?: { label: string; run: () => void };
  /** Text for the user to copy. */
  copyable?: string;
}

const MOST_SHOWN = 3;
const READING_MS = 4000;
const READING_MS_PER_LETTER = 60;

export const announcements = signal<Announcement[]>([]);

/** A message with something to do stays until it is dismissed. */
export function announce(text: string, action?: Announcement["action"], copyable?: string): void {
  const announcement = { text, action, copyable };
  const others = announcements.peek().filter((other) => other.text !== text);
  announcements.value = [...others, announcement].slice(-MOST_SHOWN);
  if (!action && !copyable)
    setTimeout(() => dismiss(announcement), READING_MS + READING_MS_PER_LETTER * text.length);
}

export function dismiss(announcement: Announcement): void {
  announcements.value = announcements.value.filter((other) => other !== announcement);
}
