// The card above a model that has a description or a question. The lessons are such models.

import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { Button, Checkbox, CloseButton, TextField } from "../components";
import { LESSONS } from "../content/lessons";
import type { Draft } from "../state/draft";
import { asksFirst, exercise, mayWrite, ownQuestion, predict, prediction, writing } from "../state/exercise";
import { draft, editModel, modelProblem } from "../state/model";
import { edit, state } from "../state/store";
import { beginLesson } from "./LessonList";
import "./exercise.css";

type TextKey = "description" | "question" | "answer";
type Texts = Pick<Draft, TextKey>;

export default function Exercise(): JSX.Element | null {
  if (writing.value) return <Form />;
  const index = LESSONS.findIndex(({ id }) => id === state.value.lesson);
  const lesson = LESSONS[index];
  // An older link names its lesson, and has none of the texts in its model.
  const texts: Texts = lesson && !draft.value.question ? lesson.state.model : draft.value;
  if (!texts.description && !texts.question && !texts.answer) return null;
  const kind = lesson ? "Lesson" : texts.question ? "Exercise" : "About this model";
  return (
    <section class="card exercise" aria-label={kind}>
      <div class="row">
        <h2>{lesson?.title ?? kind}</h2>
        {lesson && <LessonActions index={index} texts={texts} />}
        {!lesson && mayWrite.value && (
          <Button small push kind="quiet" onClick={() => (writing.value = true)}>
            Edit the text
          </Button>
        )}
      </div>
      <div class="stack">
        {texts.description && <p class="description">{texts.description}</p>}
        {texts.question && (
          <p>
            <strong>{texts.question}</strong>
          </p>
        )}
      </div>
      <div class="stack" aria-live="polite">
        <Response key={texts.question} answer={texts.answer} />
      </div>
    </section>
  );
}

function LessonActions({ index, texts }: { index: number; texts: Texts }): JSX.Element {
  const next = LESSONS[index + 1];
  const leaveWith = ({ description, question, answer }: Texts): void =>
    edit({ model: { ...draft.value, description, question, answer }, lesson: undefined });
  const copy = (): void => {
    leaveWith(texts);
    writing.value = true;
  };
  return (
    <>
      <small>
        Lesson {index + 1} of {LESSONS.length}
      </small>
      <span class="row push no-print">
        {mayWrite.value && (
          <Button small kind="quiet" onClick={copy}>
            Copy and change
          </Button>
        )}
        {next && (
          <Button small onClick={() => void beginLesson(next)}>
            Next lesson
          </Button>
        )}
        <CloseButton label="Close the lesson" onClick={() => leaveWith({})} />
      </span>
    </>
  );
}

/** First the field for a prediction, and then the prediction with the answer. */
function Response({ answer }: { answer: string | undefined }): JSX.Element | null {
  if (!asksFirst.value) {
    return answer ? (
      <details>
        <summary>Answer</summary>
        <p data-testid="answer">{answer}</p>
      </details>
    ) : null;
  }
  if (prediction.value === undefined) return <Guess />;
  return (
    <>
      <p class="prediction">
        <strong>Your prediction:</strong> <span data-testid="prediction">{prediction.value}</span>
      </p>
      {answer && (
        <p>
          <strong>Answer:</strong> <span data-testid="answer">{answer}</span>
        </p>
      )}
    </>
  );
}

function Guess(): JSX.Element {
  const [text, setText] = useState("");
  const submit = (event: Event): void => {
    event.preventDefault();
    predict(text.trim());
  };
  return (
    <form class="exercise-guess" onSubmit={submit}>
      <TextField label="Your prediction" wide value={text} onChange={setText} />
      <Button type="submit" kind="primary" disabled={text.trim() === ""}>
        Show the results
      </Button>
    </form>
  );
}

function Form(): JSX.Element {
  const finish = (): void => {
    predict(undefined);
    ownQuestion.value = draft.value.question;
    writing.value = false;
  };
  return (
    <section class="card stack exercise-form" aria-label="Write an exercise">
      <h2>Write an exercise</h2>
      <div>
        <TextArea name="description" label="Description" hint="What the model stands for." />
        <TextArea name="question" label="Question" hint="What the student should predict." />
        <TextArea name="answer" label="Answer" hint="Anyone with the link or the file can read it." />
      </div>
      <div class="row">
        <Button kind="primary" onClick={finish}>
          Done
        </Button>
        <Checkbox
          label="Hide the results until a prediction is typed"
          value={exercise.value.hides}
          onChange={(hides) => exercise.edit({ hides })}
        />
      </div>
    </section>
  );
}

function TextArea({ name, label, hint }: { name: TextKey; label: string; hint: string }): JSX.Element {
  return (
    <TextField
      label={label}
      hint={hint}
      rows={5}
      value={draft.value[name] ?? ""}
      error={modelProblem.value?.place.key === name ? modelProblem.value.message : undefined}
      onChange={(text) => editModel((model) => (model[name] = text || undefined), name)}
    />
  );
}
