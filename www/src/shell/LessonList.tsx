import { batch } from "@preact/signals";
import type { JSX } from "preact";
import { MenuItem } from "../components";
import { LESSONS, type Lesson } from "../content/lessons";
import { mayWrite, predict, writing } from "../state/exercise";
import { addHistoryEntry } from "../state/link";
import { open, show } from "../state/store";

/** The browser's Back returns to what was on the screen. */
export async function beginLesson(lesson: Lesson): Promise<void> {
  await addHistoryEntry();
  batch(() => {
    open({ ...lesson.state, lesson: lesson.id });
    predict(undefined);
  });
}

function write(): void {
  show({ view: "network", lesson: undefined });
  writing.value = true;
}

export function LessonList(): JSX.Element {
  return (
    <>
      {LESSONS.map((lesson, index) => (
        <MenuItem onSelect={() => void beginLesson(lesson)}>
          {index + 1}. {lesson.title}
        </MenuItem>
      ))}
      <MenuItem
        detail="A question on the model in the Network view"
        disabled={!mayWrite.value}
        onSelect={write}
      >
        Write your own
      </MenuItem>
    </>
  );
}
