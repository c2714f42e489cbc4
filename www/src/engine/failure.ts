import type { ErrorKind, ExaqError, Saturation } from "./types";

/** An error of the library, or of the page in the same shape. */
export class Failure extends Error {
  constructor(
    message: string,
    readonly kind: ErrorKind = "invalid",
    readonly place: Partial<ExaqError["place"]> = {},
    /** The message without the place, for showing beside the field at fault. */
    readonly reason: string = message,
    /** What is full, if the model is sound and only its load is too much. */
    readonly saturation?: Saturation,
    readonly alsoSaturated: Saturation[] = [],
  ) {
    super(message);
  }

  /** Makes a failure of whatever was thrown. */
  static from(thrown: unknown): Failure {
    if (thrown instanceof Failure) return thrown;
    const { message = String(thrown), kind = "internal", ...rest } = Object(thrown) as Partial<ExaqError>;
    return new Failure(
      message,
      kind,
      rest.place,
      rest.reason,
      rest.saturation ?? undefined,
      rest.also_saturated,
    );
  }
}

export type Attempt<T> = { value: T; problem?: undefined } | { value?: undefined; problem: Failure };

/** Calls something that may throw, such as the library. */
export function attempt<T>(call: () => T): Attempt<T> {
  try {
    return { value: call() };
  } catch (thrown) {
    return { problem: Failure.from(thrown) };
  }
}
