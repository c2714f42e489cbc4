// The examples solve, and show what they are meant to.

import { EXAMPLES } from "../../www/src/content/examples";
import { expect, test } from "./fixtures";

test.beforeEach(({ app }) => app.visit());

test("the examples are solved to at least eight digits", async ({ app }) => {
  // The last is long on purpose, and has a test of its own.
  for (const { model } of EXAMPLES.slice(0, -1)) {
    await app.choose("Examples", new RegExp(`^${model.name ?? ""}`));
    expect((await app.solution()).relative_error, model.name).toBeLessThanOrEqual(1e-8);
    await app.look(`example-${model.name ?? ""}`);
  }
});

test("a lower clock saves power and costs time", async ({ app }) => {
  await app.choose("Examples", /Frequency scaling/);
  const { mean_power, response_time } = await app.solution();
  expect(mean_power?.[1]).toBeLessThan(0.85 * (mean_power?.[0] ?? 0));
  expect(response_time[1]).toBeGreaterThan(1.3 * (response_time[0] ?? 0));
});
