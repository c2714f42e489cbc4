import { signal } from "@preact/signals";
import type { ComponentType, JSX } from "preact";
import { useErrorBoundary } from "preact/hooks";
import { Failure } from "../engine/failure";
import { show } from "../state/store";
import { Button } from "./Button";
import { Notice } from "./Notice";

/**
 * A view or panel that is fetched when first shown. If it fails, the rest of the page lives on, and the
 * user can reset its `slice` of the link, which may be the cause.
 */
export function lazy<Props extends object>(
  slice: string,
  load: () => Promise<{ default: ComponentType<Props> }>,
): ComponentType<Props> {
  const loaded = signal<ComponentType<Props> | "failed" | undefined>(undefined);
  let loading: Promise<unknown> | undefined;

  return function Lazy(props: Props): JSX.Element | null {
    const [error, retry] = useErrorBoundary() as [unknown, () => void];
    loading ??= load().then(
      (module) => (loaded.value = module.default),
      () => (loaded.value = "failed"),
    );
    const Loaded = loaded.value;
    if (Loaded === "failed") {
      return (
        <Notice kind="error" actions={<Button onClick={() => location.reload()}>Reload</Button>}>
          This part of the page did not load. Your work is kept.
        </Notice>
      );
    }
    if (error) {
      const reset = (): void => {
        show({ [slice]: undefined });
        retry();
      };
      return (
        <Notice kind="error" actions={<Button onClick={reset}>Reset its settings</Button>}>
          This part of the page failed: {Failure.from(error).message}
        </Notice>
      );
    }
    return Loaded ? <Loaded {...props} /> : null;
  };
}
