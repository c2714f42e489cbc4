// What the Co-run and Finite queues views share.

import type { ComponentChildren, JSX } from "preact";
import { useLayoutEffect } from "preact/hooks";
import { AccuracyBadge, Button, FileButton, Menu } from "../components";
import type { Answering } from "../engine/answering";
import { type Slice, state } from "../state/store";

/** Keeps a view's `slice` in the link even before its first edit. */
export function useLinked<T extends object>(slice: Slice<T>): void {
  const isLinked = (state.value.view ?? "") in state.value;
  useLayoutEffect(() => {
    if (!isLinked) slice.show({});
  }, [isLinked]);
}

/** For their `data-state`. A study starts by itself, so it waits only after Cancel. */
export function studyState({ state }: Answering<unknown>): "running" | "cancelled" | "done" | "error" {
  return state === "waiting" ? "cancelled" : state;
}

interface ToolbarProps {
  title: string;
  multiple?: boolean;
  onOpen: (files: File[]) => void;
  onSave: () => void;
  /** The items of the menu of examples. */
  children: ComponentChildren;
}

export function Toolbar({ title, multiple, onOpen, onSave, children }: ToolbarProps): JSX.Element {
  return (
    <div class="row">
      <h2>{title}</h2>
      <div class="row push no-print">
        <Menu text="Examples">{children}</Menu>
        <FileButton label="Open" multiple={multiple} testId="open-file" onFiles={onOpen} />
        <Button onClick={onSave}>Save</Button>
      </div>
    </div>
  );
}

/** The line under a result's lead. */
export function ResultLine({ onSave, children }: Pick<ToolbarProps, "onSave" | "children">): JSX.Element {
  return (
    <div class="row">
      <AccuracyBadge accuracy="floating" />
      <span class="muted">{children}</span>
      <Button small push icon="download" data-testid="download-results" onClick={onSave}>
        Results
      </Button>
    </div>
  );
}
