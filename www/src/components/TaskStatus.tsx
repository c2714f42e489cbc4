import type { JSX } from "preact";
import type { Task } from "../engine/task";
import { duration, sentence } from "../format";
import { Button } from "./Button";
import { Notice } from "./Notice";

interface TaskStatusProps {
  task: Task<unknown>;
  /** What is going on, such as "Solving". */
  label: string;
  /** Shows before the first progress, for work known to be long. */
  atOnce?: boolean;
  cancelTestId?: string;
}

/** A running task's progress, worker by worker, with Cancel; or its error. Quick work shows nothing. */
export function TaskStatus({ task, label, atOnce, cancelTestId }: TaskStatusProps): JSX.Element | null {
  const problem = task.problem.value;
  if (problem) return <Notice kind="error">{sentence(problem.message)}</Notice>;
  const progress = task.progress.value;
  if (task.state.value !== "running" || !(progress ?? atOnce)) return null;

  const { done, workers, seconds } = progress ?? { done: 0, workers: [0], seconds: 0 };
  const percent = Math.floor(100 * done);
  const left =
    done > 0.03 && done < 1 && seconds > 1 ? `, about ${duration(seconds / done - seconds)} left` : "";
  // A full bar is a fair share of the work, unless a worker has done more.
  const full = Math.max(1 / workers.length, ...workers);
  return (
    <div class="task-status">
      <div>
        <p>
          <strong>{label}</strong>{" "}
          <span class="muted">
            {percent}%{left}
          </span>
        </p>
        <div class="worker-bars">
          {workers.map((share, worker) => (
            <progress
              value={share / full}
              aria-label={`Worker ${worker + 1}`}
              title={`Worker ${worker + 1}`}
            />
          ))}
        </div>
      </div>
      <Button data-testid={cancelTestId} onClick={() => task.cancel()}>
        Cancel
      </Button>
    </div>
  );
}
