import { computed, signal } from "@preact/signals";
import type { JSX } from "preact";
import { Button, Menu } from "../components";
import { lazy } from "../components/lazy";
import { attempt } from "../engine/failure";
import icon from "../icon.svg";
import { display, leaveDisplay, unfolded } from "../state/display";
import { isPredicting, writing } from "../state/exercise";
import { currentLink } from "../state/link";
import { draft } from "../state/model";
import { announcements, dismiss } from "../state/notices";
import { canRedo, canUndo, redo, show, state, undo } from "../state/store";
import { VIEWS } from "../views";
import { LessonList } from "./LessonList";
import { share } from "./share";
import { switchTheme } from "./theme";

const Exercise = lazy("lesson", () => import("./Exercise"));
const Sharing = lazy("front", () => import("./Sharing"));

const view = computed(() => VIEWS.find(({ id }) => id === state.value.view) ?? VIEWS[0]);
const lesson = computed(() => (typeof state.value.lesson === "string" ? state.value.lesson : ""));
const showsModel = computed(() => ["network", "algorithms"].includes(view.value.id));
const showsExercise = computed(() => {
  const { description, question, answer } = draft.value;
  const hasText = [description, question, answer].some(Boolean);
  return lesson.value !== "" || (showsModel.value && (hasText || writing.value));
});
const isSharing = signal(false);

export function App(): JSX.Element {
  const { id, Content } = view.value;
  const isHidden = isPredicting.value && showsModel.value;
  // A prediction needs the model in sight.
  const isFolded = display.value && !unfolded.value && !isHidden;
  return (
    <>
      {id === "network" && (
        <button
          type="button"
          class="button primary skip"
          onClick={() => document.getElementById("results")?.focus()}
        >
          Skip to the results
        </button>
      )}
      <Masthead />
      <main class={`stack${isHidden ? " predicting" : ""}${isFolded ? " folded" : ""}`}>
        {showsExercise.value && <Exercise />}
        {/* A lesson starts with nothing unfolded that the one before left open. */}
        <Content key={`${id} ${lesson.value}`} />
      </main>
      {isSharing.value && <Sharing onClose={() => (isSharing.value = false)} />}
      <Announcements />
    </>
  );
}

function Masthead(): JSX.Element {
  return (
    <header class="masthead">
      <div>
        <h1>
          <img src={icon} alt="" width={24} height={24} />
          <span class="wordmark">exaq</span>
        </h1>
        {display.value !== "embed" && <Views />}
        {!display.value && <p class="purpose">Find how much load your system takes, and what to buy.</p>}
        <div class="row push no-print">{display.value ? <DisplayActions /> : <Actions />}</div>
      </div>
    </header>
  );
}

function Views(): JSX.Element {
  return (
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
  );
}

function Actions(): JSX.Element {
  return (
    <>
      <Button kind="quiet" icon="undo" label="Undo" disabled={!canUndo.value} onClick={undo} />
      <Button kind="quiet" icon="redo" label="Redo" disabled={!canRedo.value} onClick={redo} />
      <Button kind="quiet" icon="theme" label="Switch between light and dark" onClick={switchTheme} />
      <Menu kind="quiet" text="Lessons">
        <LessonList />
      </Menu>
      <span class="joined share">
        <Button kind="primary" icon="link" data-testid="share" onClick={() => void share()}>
          Share
        </Button>
        <Button
          kind="primary"
          icon="down"
          label="Present, embed or show a QR code"
          data-testid="share-more"
          onClick={() => (isSharing.value = true)}
        />
      </span>
    </>
  );
}

/** On a projector or in a frame. */
function DisplayActions(): JSX.Element {
  return (
    <>
      <Button kind="quiet" aria-pressed={unfolded.value} onClick={() => (unfolded.value = !unfolded.value)}>
        Editor
      </Button>
      <Button kind="quiet" icon="theme" label="Switch between light and dark" onClick={switchTheme} />
      {display.value === "present" ? (
        <>
          <Button kind="quiet" data-testid="share-more" onClick={() => (isSharing.value = true)}>
            Share
          </Button>
          <Button onClick={leaveDisplay}>Stop presenting</Button>
        </>
      ) : (
        <a href={attempt(() => currentLink()).value} target="_blank" rel="noreferrer">
          Open in a tab
        </a>
      )}
    </>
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
