import type { JSX } from "preact";
import { Button, MenuItem } from "../components";
import { LESSONS, type LessonText } from "../content/lessons";
import { open, show, state } from "../state/store";

function begin(lesson: LessonText): void {
  open({ model: state.value.model, ...lesson.state, lesson: lesson.id });
}

export function LessonList(): JSX.Element {
  return (
    <>
      {LESSONS.map((lesson, index) => (
        <MenuItem onSelect={() => begin(lesson)}>
          {index + 1}. {lesson.title}
        </MenuItem>
      ))}
    </>
  );
}

export default function Lesson(): JSX.Element | null {
  const index = LESSONS.findIndex(({ id }) => id === state.value.lesson);
  const [lesson, next] = [LESSONS[index], LESSONS[index + 1]];
  if (!lesson) return null;
  return (
    <section class="card lesson" aria-label="Lesson" key={lesson.id}>
      <div class="row">
        <h2>{lesson.title}</h2>
        <small>
          Lesson {index + 1} of {LESSONS.length}
        </small>
        <span class="row push">
          {next && (
            <Button small onClick={() => begin(next)}>
              Next lesson
            </Button>
          )}
          <Button
            small
            kind="quiet"
            icon="close"
            label="Close the lesson"
            onClick={() => show({ lesson: undefined })}
          />
        </span>
      </div>
      <p>
        {lesson.idea} <strong>{lesson.question}</strong>
      </p>
      <div>
        <p>
          <strong>Try it.</strong> {lesson.exercise}
        </p>
        <details>
          <summary>Answer</summary>
          <p>{lesson.answer}</p>
        </details>
      </div>
    </section>
  );
}
