// The examples solve, and the lessons' answers are what the page shows.

import { EXAMPLES } from "../../www/src/content/examples";
import { type App, expect, test } from "./fixtures";

test.beforeEach(({ app }) => app.visit());

test("the examples are solved exactly", async ({ app }) => {
  // The last is long on purpose, and has a test of its own.
  for (const { model } of EXAMPLES.slice(0, -1)) {
    await app.choose("Examples", new RegExp(`^${model.name ?? ""}`));
    expect((await app.solution()).accuracy, model.name).toBe("exact");
    await app.look(`example-${model.name ?? ""}`);
  }
});

test("a lower clock saves power and costs time", async ({ app }) => {
  await app.choose("Examples", /Frequency scaling/);
  const { mean_power, response_time } = await app.solution();
  expect(mean_power?.[1]).toBeLessThan(0.85 * (mean_power?.[0] ?? 0));
  expect(response_time[1]).toBeGreaterThan(1.3 * (response_time[0] ?? 0));
});

async function withJobs(app: App, jobs: Record<string, number>): ReturnType<App["solution"]> {
  for (const [name, count] of Object.entries(jobs)) await app.field(`Jobs of ${name}`).fill(String(count));
  return app.solution();
}

test("the lessons tell the truth", async ({ app, page }) => {
  const lesson = page.getByRole("region", { name: "Lesson" });
  const next = (): Promise<void> => lesson.getByRole("button", { name: "Next lesson" }).click();
  const says = (value: number | null | undefined, digits: number): Promise<void> =>
    expect(lesson).toContainText(value?.toFixed(digits) ?? "a figure");

  await app.choose("Lessons", /Little/);
  await says((await app.solution()).throughput[0], 3);
  await lesson.getByText("Answer").click();
  await app.look("lesson");
  await app.expectAccessible();
  await says((await withJobs(app, { users: 40 })).response_time[0], 2);

  await next();
  await expect(page.getByRole("tab", { name: "What if" })).toHaveAttribute("aria-selected", "true");
  expect((await withJobs(app, { users: 140 })).throughput[0]).toBeCloseTo(5, 6);

  await next();
  for (const reports of [18, 10, 2]) {
    const { throughput } = await withJobs(app, { reports, backups: 20 - reports });
    await says(
      throughput.reduce((a, b) => a + b),
      1,
    );
  }

  await next();
  await says((await app.solution()).response_time[0], 2);
  for (const time of (await withJobs(app, { "on fast": 40, "on slow": 40 })).response_time)
    await says(time, 1);

  await next();
  await says((await app.solution()).response_time[0], 3);
  await page.getByText(/^Settings/).click();
  await page.getByLabel("Method").selectOption("auto");
  await says((await app.solution()).response_time[0], 3);

  await next();
  await says((await app.solution()).g?.length, 0);

  await next();
  await expect(lesson).toContainText(`G is ${(await app.solution()).g ?? ""}.`);

  await next();
  const [stream = 0, chase = 0] = (await app.solution()).throughput;
  expect(chase / ((await withJobs(app, { stream: 0 })).throughput[1] ?? 0)).toBeLessThan(0.5);
  expect(stream / ((await withJobs(app, { stream: 8, chase: 0 })).throughput[0] ?? 0)).toBeGreaterThan(0.85);
});
