import type { ComponentChildren, JSX } from "preact";
import { AnswerStatus } from "../../components";
import type { Answering } from "../../engine/answering";

interface SearchAnswerProps {
  search: Answering<unknown>;
  isUnfinished?: boolean;
  children: ComponentChildren;
}

/** The search's progress or error, and its last answer, dimmed if that is out of date. */
export function SearchAnswer({ search, isUnfinished, children }: SearchAnswerProps): JSX.Element {
  const isShown = search.state === "running" || search.state === "done";
  return (
    <>
      {isShown && children && <div class={search.isCurrent ? "stack" : "stack stale"}>{children}</div>}
      <AnswerStatus of={search} doing="Searching" goOn="Search for longer" isUnfinished={isUnfinished} />
    </>
  );
}
