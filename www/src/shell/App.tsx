import { computed } from "@preact/signals";
import type { JSX } from "preact";
import { Button, Menu } from "../components";
import { lazy } from "../components/lazy";
import icon from "../icon.svg";
import { announcements, dismiss } from "../state/notices";
import { canRedo, canUndo, redo, show, state, undo } from "../state/store";
import { VIEWS } from "../views";
import { share } from "./share";
import { switchTheme } from "./theme";

const Lesson = lazy("lesson", () => import("./Lesson"));
const LessonList = lazy("lesson", async () => ({ default: (await import("./Lesson")).LessonList }));

const view = computed(() => VIEWS.find(({ id }) => id === state.value.view) ?? VIEWS[0]);
const inLesson = computed(() => state.value.lesson !== undefined);

export function App(): JSX.Element {
  const { id, Content } = view.value;
  return (
    <>
      <Masthead />
      <main class="stack">
        {inLesson.value && <Lesson />}
        <Content key={id} />
      </main>
      <Announcements />
    </>
  );
}

function Masthead(): JSX.Element {
  return (
    <header class="masthead">
      <div>
        <h1 title="Exact queueing networks, solved in your browser">
          <img src={icon} alt="" width={24} height={24} />
          <span class="wordmark">exaq</span>
        </h1>
        <nav class="tabs no-print" aria-label="Views">
          {VIEWS.map(({ id, title, question }) => (
            <button
              type="button"
              title={question}
              aria-current={id === view.value.id ? "page" : undefined}
              onClick={() => show({ view: id })}
            >
              {title}
            </button>
          ))}
        </nav>
        <div class="row push no-print">
          <Button kind="quiet" icon="undo" label="Undo" disabled={!canUndo.value} onClick={undo} />
          <Button kind="quiet" icon="redo" label="Redo" disabled={!canRedo.value} onClick={redo} />
          <Button kind="quiet" icon="theme" label="Switch between light and dark" onClick={switchTheme} />
          <Menu kind="quiet" text="Lessons">
            <LessonList />
          </Menu>
          <Button kind="primary" icon="link" data-testid="share" onClick={() => void share()}>
            Share
          </Button>
        </div>
      </div>
    </header>
  );
}

function Announcements(): JSX.Element {
  return (
    <aside class="announcements no-print" aria-label="Messages" aria-live="polite">
      {announcements.value.map((announcement) => {
        const { text, action, copyable } = announcement;
        const act = (): void => {
          dismiss(announcement);
          action?.run();
        };
        return (
          <div key={text}>
            <div class="field">
              {text}
              {copyable && (
                <input
                  readOnly
                  aria-label="Link"
                  value={copyable}
                  onFocus={(event) => event.currentTarget.select()}
                />
              )}
            </div>
            {action && <Button onClick={act}>{action.label}</Button>}
            <Button kind="quiet" icon="close" label="Dismiss" onClick={() => dismiss(announcement)} />
          </div>
        );
      })}
    </aside>
  );
}
