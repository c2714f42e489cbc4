// Each lesson is followed as its answer words it, and each figure of the answer is checked on the screen.

import type { Locator } from "@playwright/test";
import { LESSONS } from "../../www/src/content/lessons";
import { type App, expect, test } from "./fixtures";

const FIGURE = /[−+]?\d+(?:\.\d+)?/g;
const figuresIn = (text: string): string[] => text.replaceAll(/(?<=\d),(?=\d{3})/g, "").match(FIGURE) ?? [];
const valueOf = (figure = ""): number => Number(figure.replace("−", "-"));

/** A student with a lesson's answer in hand. */
class Student {
  /** The answer's figures that were neither typed nor checked so far. */
  readonly unchecked: Set<string>;

  constructor(
    readonly app: App,
    private readonly answer: string,
  ) {
    this.unchecked = new Set(figuresIn(answer));
  }

  /** Figures that the answer takes from the model or the question. */
  given(...figures: string[]): void {
    for (const figure of figures) {
      expect(figuresIn(this.answer)).toContain(figure);
      this.unchecked.delete(figure);
    }
  }

  /** The answer quotes `figure`, and what the student reads rounds to it. */
  async finds(figure: string, read: () => Promise<number>): Promise<void> {
    this.given(figure);
    await expect
      .poll(read, { message: figure })
      .toBeCloseTo(valueOf(figure), figure.split(".")[1]?.length ?? 0);
  }

  async types(field: string, figure: string): Promise<void> {
    this.given(figure);
    await this.app.field(field).fill(figure);
    await this.app.reaches("done");
  }

  async presses(button: string): Promise<void> {
    await this.app.page.getByRole("button", { name: button, exact: true }).click();
  }

  async choosesMethod(method: string): Promise<void> {
    await this.app.page.getByLabel("Method").selectOption(method);
    await expect(this.app.result).not.toHaveAttribute(
      "data-method",
      method === "auto" ? "schweitzer" : /^(?!schweitzer)/,
    );
    await this.app.reaches("done");
  }

  async schedules(station: string, scheduling: string): Promise<void> {
    await this.app.page.getByLabel(`Scheduling of ${station}`, { exact: true }).selectOption(scheduling);
  }

  /** The figure after the first match of `before`. */
  async reads(where: Locator, before = /^/): Promise<number> {
    return valueOf(figuresIn((await where.innerText()).split(before).at(-1) ?? "")[0]);
  }

  /** A figure of the overview, or its change since the pin. */
  async cell(
    row: string,
    column: keyof typeof COLUMNS,
    part: "figure" | "change" = "figure",
  ): Promise<number> {
    const { table, index } = COLUMNS[column];
    const header = this.app.page.getByRole("rowheader", { name: row, exact: true });
    const cells = this.app.page
      .getByRole("table", { name: table, exact: true })
      .getByRole("row")
      .filter({ has: header });
    const figures = figuresIn(await cells.getByRole("cell").nth(index).innerText());
    return valueOf(part === "figure" ? figures[0] : figures.at(-1));
  }
}

const COLUMNS = {
  throughput: { table: "Results by class", index: 0 },
  response: { table: "Results by class", index: 1 },
  mean: { table: "Response times by class", index: 0 },
  median: { table: "Response times by class", index: 1 },
  p99: { table: "Response times by class", index: 4 },
  within: { table: "Response times by class", index: 5 },
  utilization: { table: "Results by station", index: 0 },
};

type Walk = (student: Student, app: App) => Promise<void>;

const WALKS: Record<string, Walk> = {
  async little(student) {
    const throughput = (): Promise<number> => student.cell("users", "throughput");
    const response = (): Promise<number> => student.cell("users", "response");
    student.given("20", "10");
    await student.finds("1.834", throughput);
    await student.finds("10.9", async () => 20 / (await throughput()));
    await student.finds("0.9", response);
    await student.types("Users of users", "40");
    await student.finds("3.146", throughput);
    await student.finds("2.71", response);
  },

  async knee(student, { page }) {
    const chart = page.getByTestId("sweep").getByRole("figure");
    const end = (): Promise<number> =>
      student.reads(chart.locator("tbody tr").last().getByRole("cell").first());
    const swept = (): Promise<void> =>
      expect(page.getByTestId("sweep")).toHaveAttribute("data-state", "done");
    student.given("1", "0.2");
    await swept();
    await expect(chart).toBeInViewport({ ratio: 1 });
    await student.finds("51.5", async () =>
      valueOf(figuresIn((await chart.getByText(/knee, /).textContent()) ?? "")[0]),
    );
    await student.app.chartMenu(chart, "Show the table");
    await expect(chart.getByRole("columnheader", { name: /bound|balanced/i })).toHaveText(["Upper bound"]);
    await student.finds("5", end);
    await student.types("Work of visitors at web server", "0.05");
    await swept();
    await student.finds("5", end);
    await student.presses("Undo");
    await student.types("Work of visitors at database", "0.1");
    await student.finds("9.8", end);
  },

  async mix(student, { result }) {
    const total = async (): Promise<number> =>
      (await student.cell("reports", "throughput")) + (await student.cell("backups", "throughput"));
    await expect(result).toContainText("The bottleneck is processor");
    await student.finds("11.3", total);
    await student.types("Users of reports", "2");
    await student.types("Users of backups", "18");
    await student.finds("12.0", total);
    await expect(result).toContainText("The bottleneck is disk");
    await student.types("Users of reports", "10");
    await student.types("Users of backups", "10");
    await student.finds("94.4", () => student.cell("processor", "utilization"));
    await student.finds("96.8", () => student.cell("disk", "utilization"));
    await student.finds("14.7", total);
  },

  async "fast-or-many"(student) {
    await student.finds("0.29", () => student.cell("on fast", "response"));
    await student.finds("1.0", () => student.cell("on slow", "response"));
    for (const group of ["on fast", "on slow"]) await student.types(`Users of ${group}`, "40");
    for (const group of ["on fast", "on slow"])
      await student.finds("5.0", () => student.cell(group, "response"));
  },

  async tail(student, { page }) {
    const column = (name: keyof typeof COLUMNS) => (): Promise<number> => student.cell("requests", name);
    const simulated = (): Promise<void> =>
      expect(page.getByTestId("response-times")).toHaveAttribute("data-state", "done");
    await simulated();
    await student.finds("2.3", column("p99"));
    await student.finds("0.35", column("median"));
    await student.types("Limit (s)", "0.5");
    await student.finds("63", column("within"));
    await student.schedules("server", "ps");
    await student.finds("0.24", column("median"));
    await simulated();
    await student.finds("4", column("p99"));
    await student.finds("0.5", column("mean"));
  },

  async scheduling(student, app) {
    const finds = async (figure: string, row: string): Promise<void> => {
      await app.reaches("done");
      await student.finds(figure, () => student.cell(row, "response"));
    };
    await student.schedules("server", "fcfs");
    await finds("1.7", "clicks");
    await finds("3.6", "reports");
    await student.schedules("server", "priority");
    await finds("1.0", "clicks");
    await student.schedules("server", "preemptive");
    await finds("0.11", "clicks");
  },

  async approximation(student, { page }) {
    const response = (): Promise<number> => student.cell("users", "response");
    const mark = (): Promise<number> => student.cell("users", "response", "change");
    await student.finds("1.000", response);
    const approximate = await response();
    await student.presses("Pin");
    await page.getByText(/^Settings/).click();
    await student.choosesMethod("auto");
    await student.finds("0.819", response);
    await student.finds("−18.1", mark);
    await student.finds("22", async () => 100 * (approximate / (await response()) - 1));
    await student.presses("Pin");
    await student.types("Users of users", "300");
    await student.presses("Pin");
    await student.choosesMethod("schweitzer");
    await student.finds("+0.2", mark);
  },

  async overflow(student, { page, result }) {
    await student.app.showDetails();
    await student.finds("341", () => student.reads(result, /Normalizing constant\s+G,/));
    await expect(result).toContainText("∞: it overflows");
    await page.getByText(/^Settings/).click();
    await page.getByLabel("Time unit").fill("s");
    await expect(page.getByRole("region", { name: "Model", exact: true })).toContainText("(s)");
    await student.types("Work of programs at processor", "0.05");
    await student.types("Work of programs at disk", "0.04");
    await student.types("Users of programs", "300");
    const lnG = (): Promise<number> => student.reads(result, /ln G/);
    await student.finds("−897", lnG);
    student.given("10", "0");
    await expect(result).toContainText("0: it underflows");
    expect((await lnG()) / Math.LN10).toBeCloseTo(-390, 0);
  },

  async residues(student, app) {
    const digits = app.page.getByRole("group", { name: "The constant's digits" });
    await expect(digits).toBeHidden();
    await student.app.showDetails();
    await student.finds("90", () => student.reads(digits));
    await student.types("Users of programs", "30");
    await app.showView("Algorithms");
    await expect(app.page.getByRole("tab", { name: "Residues" })).toHaveAttribute("aria-selected", "true");
    const lead = app.page.getByTestId("lab").getByRole("heading").first();
    await student.finds("7", () => student.reads(lead));
    await student.finds("15", () => student.reads(lead, /a number of/));
    await app.page.getByRole("slider").press("End");
    await expect(app.page.getByText("This is G.")).toBeVisible();
  },

  async memory(student, { result }) {
    await expect(result).not.toContainText("singular");
    await student.presses("Pin");
    await student.types("Users of stream", "0");
    await student.finds("144", () => student.cell("chase", "throughput", "change"));
    await student.types("Users of stream", "8");
    await student.types("Users of chase", "0");
    await student.finds("9.5", () => student.cell("stream", "throughput", "change"));
  },
};

async function predict(app: App, text: string): Promise<void> {
  await app.field("Your prediction").fill(text);
  await app.field("Your prediction").press("Enter");
  await expect(app.page.getByTestId("prediction")).toHaveText(text);
}

test("every lesson hides its answer at first, and then tells the truth", async ({ app, page }) => {
  await app.visit();
  await app.choose("Lessons", /^1\./);
  for (const [index, { id, title }] of LESSONS.entries()) {
    await test.step(title, async () => {
      if (index > 0) await page.getByRole("button", { name: "Next lesson" }).click();
      await expect(page.getByRole("heading", { name: title })).toBeVisible();
      await app.reaches("done");
      expect(await app.result.innerText()).toBe("");
      await expect(page.getByTestId("answer")).toHaveCount(0);
      await predict(app, "no idea");
      const student = new Student(app, await page.getByTestId("answer").innerText());
      await WALKS[id]?.(student, app);
      expect([...student.unchecked]).toEqual([]);
    });
  }
});

test("the browser's Back goes to the previous lesson, as it was left", async ({ app, page }) => {
  await app.visit();
  await app.choose("Lessons", /^1\./);
  await expect(app.field("Your prediction")).toBeVisible();
  await app.look("lesson-asking");
  await app.expectAccessible();
  await predict(app, "1 s");
  await app.look("lesson");
  await app.field("Users of users").fill("40");
  await page.getByRole("button", { name: "Next lesson" }).click();
  await expect(page.getByText("Lesson 2 of")).toBeVisible();
  await page.goBack();
  await expect(page.getByText("Lesson 1 of")).toBeVisible();
  await expect(app.field("Users of users")).toHaveValue("40");
  await expect(page.getByTestId("prediction")).toHaveText("1 s");
  await page.goBack();
  await expect(app.field("Name of the model")).toHaveValue("Web shop");
  await page.goForward();
  await expect(page.getByText("Lesson 1 of")).toBeVisible();
  await page.goForward();
  await expect(page.getByText("Lesson 2 of")).toBeVisible();
});

test("a lecturer changes a lesson, and it travels without the lecturer's prediction", async ({
  app,
  page,
  colleague,
}) => {
  const question = "Is <b>this</b> slow?";
  await app.visit();
  await app.choose("Lessons", /^1\./);
  await expect(page.getByText("Lesson 1 of")).toBeVisible();
  await expect(page.getByRole("button", { name: "Copy and change" })).toHaveCount(0);
  await predict(app, "1 s");
  await page.getByRole("button", { name: "Copy and change" }).click();
  await expect(app.field("Description")).toHaveValue(/^Twenty users/);
  await app.field("Question").fill(question);
  await app.field("Answer").fill("x".repeat(10_001));
  await expect(app.field("Answer")).toHaveAttribute("aria-invalid", "true");
  await app.field("Answer").fill("No.");
  await expect(app.result).toContainText("The bottleneck is");
  await app.look("exercise-form");
  await app.expectAccessible();
  await page.getByRole("button", { name: "Done" }).click();
  await predict(app, "yes");
  await page.reload();
  await expect(page.getByTestId("answer")).toHaveText("No.");

  const student = await colleague(page.url());
  await expect(student.page.getByRole("region", { name: "Exercise" })).toContainText(question);
  await student.reaches("done");
  await expect(student.page.getByRole("button", { name: "Edit the text" })).toHaveCount(0);
  await expect(student.page.getByRole("table", { name: "Results by class" })).toBeHidden();
  await expect(student.page.getByRole("region", { name: "Diagram of the network" })).toBeHidden();
  const file = await app.downloaded(() => app.choose("Export", /exaq model/));
  expect(JSON.parse(file)).toMatchObject({ question, answer: "No." });

  await page.getByRole("button", { name: "Edit the text" }).click();
  await page.getByLabel("Hide the results until").uncheck();
  await page.getByRole("button", { name: "Done" }).click();
  await expect(page.getByRole("table", { name: "Results by class" })).toBeVisible();
  await expect(page.getByTestId("answer")).toBeHidden();
  await app.open(file);
  await expect(app.field("Your prediction")).toBeVisible();
});
