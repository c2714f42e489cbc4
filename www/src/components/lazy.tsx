import { signal } from "@preact/signals";
import type { ComponentType, JSX } from "preact";
import { useErrorBoundary } from "preact/hooks";
import { Failure } from "../engine/failure";
import { libraryLoaded } from "../engine/library";
import { show } from "../state/store";
import { Button } from "./Button";
import { Notice } from "./Notice";

/** If `Content` fails, the rest of the page lives on, and the user can reset its `slice` of the link. */
export function guarded<Props extends object>(
  slice: string,
  Content: ComponentType<Props>,
): ComponentType<Props> {
  return function Guarded(props: Props): JSX.Element {
    const [error, retry] = useErrorBoundary() as [unknown, () => void];
    if (!error) return <Content {...props} />;
    const reset = (): void => {
      show({ [slice]: undefined });
      retry();
    };
    return (
      <Notice kind="error" actions={<Button onClick={reset}>Reset its settings</Button>}>
        This part of the page failed: {Failure.from(error).message}
      </Notice>
    );
  };
}

/** A guarded view or panel that is fetched when first shown. It comes after the library, so it may call that at once. */
export function lazy<Props extends object>(
  slice: string,
  load: () => Promise<{ default: ComponentType<Props> }>,
): ComponentType<Props> {
  const loaded = signal<ComponentType<Props> | "failed" | undefined>(undefined);
  let loading: Promise<unknown> | undefined;

  return guarded(slice, function Lazy(props: Props): JSX.Element | null {
    loading ??= libraryLoaded()
      .then(load)
      .then(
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
    return Loaded ? <Loaded {...props} /> : null;
  });
}
