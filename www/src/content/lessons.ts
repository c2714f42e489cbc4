import type { PageState } from "../state/store";

export interface LessonText {
  /** Its name in links. */
  id: string;
  title: string;
  idea: string;
  question: string;
  exercise: string;
  answer: string;
  /** What the lesson opens. */
  state: Partial<PageState>;
}

const range = (first: number, last: number, step: number): number[] =>
  Array.from({ length: (last - first) / step + 1 }, (_, index) => first + index * step);

export const LESSONS: LessonText[] = [
  {
    id: "little",
    title: "Little’s law",
    idea: "Twenty users each think for 10 s, send a request and wait for it. In any part of a steady system, the mean number of jobs is the throughput times the mean time that a job spends there.",
    question: "From the throughput alone, can you tell the response time?",
    exercise:
      "Divide the 20 jobs by the throughput, and take away the think time. Then set Jobs to 40 and do it again.",
    answer:
      "20 ÷ 1.834 is 10.90 s for a whole cycle, which leaves 0.90 s of response time. With 40 users, 40 ÷ 3.146 − 10 gives 2.71 s. The law needs to know nothing about the stations.",
    state: {
      model: {
        name: "Twenty users",
        time_unit: "s",
        classes: [{ name: "users", population: 20, think_time: 10 }],
        stations: [
          { name: "processor", demands: ["0.3"] },
          { name: "disk", demands: ["0.2"] },
        ],
      },
    },
  },
  {
    id: "knee",
    title: "The bottleneck and the knee",
    idea: "A request needs 0.2 s of the database, so no number of users can get more than 5 requests a second. Well below that ceiling, each new user adds throughput; at the ceiling, only waiting.",
    question: "How many users does it take to reach the bend?",
    exercise:
      "Find the knee in the plot. Halve the web server’s demand and watch the ceiling; undo that, and halve the database’s.",
    answer:
      "The knee lies at (10 + 0.3) ÷ 0.2, about 52 users: the time of a cycle without waiting, over the largest demand. A faster web server leaves the ceiling at 5 a second. A faster database lifts it to 10.",
    state: {
      network: { tab: "whatif" },
      model: {
        name: "Two tiers",
        time_unit: "s",
        classes: [{ name: "users", population: 50, think_time: 10 }],
        stations: [
          { name: "web server", demands: ["0.1"] },
          { name: "database", demands: ["0.2"] },
        ],
        what_if: [{ parameter: "population", class: 0, values: range(2, 140, 2) }],
      },
    },
  },
  {
    id: "mix",
    title: "A bottleneck that shifts",
    idea: "Reports lean on the processor, and backups on the disk. With several classes, which station saturates depends on how many jobs of each there are.",
    question: "Which mix of 20 jobs gets the most out of this machine?",
    exercise: "Change the jobs from 18 and 2 to 2 and 18, and then to 10 and 10. Watch both utilizations.",
    answer:
      "The bottleneck moves from the processor to the disk. Near the even mix both are about 95% busy, and the two classes complete 14.7 requests a second together, against 11.3 and 12.0 at the extremes.",
    state: {
      model: {
        name: "Reports and backups",
        time_unit: "s",
        classes: [
          { name: "reports", population: 18, think_time: "0.5" },
          { name: "backups", population: 2, think_time: "0.5" },
        ],
        stations: [
          { name: "processor", demands: ["0.10", "0.03"] },
          { name: "disk", demands: ["0.04", "0.09"] },
        ],
      },
    },
  },
  {
    id: "fast-or-many",
    title: "One fast server, or four slow ones",
    idea: "Two separate groups of users have the same total capacity: one server that takes 0.25 s for a request, or four that take 1 s each and share a queue.",
    question: "Which group waits less, and does that depend on the load?",
    exercise: "Compare the two response times. Then give both groups 40 jobs.",
    answer:
      "With 4 users the fast server answers in 0.29 s and the slow ones in 1 s, since a lone request can use only one of them. With 40 users every server is always busy, and both take 5.0 s. The fast server never loses.",
    state: {
      model: {
        name: "Equal capacity",
        time_unit: "s",
        classes: [
          { name: "on fast", population: 4, think_time: 5 },
          { name: "on slow", population: 4, think_time: 5 },
        ],
        stations: [
          { name: "one fast", demands: ["0.25", 0] },
          { name: "four slow", demands: [0, 1], servers: 4 },
        ],
      },
    },
  },
  {
    id: "approximation",
    title: "When approximations mislead",
    idea: "This result comes from Schweitzer’s approximation, which assumes that one user fewer shrinks every queue in proportion. That is nearly true when a system is idle or swamped.",
    question: "How wrong is it at the knee, where capacity is planned?",
    exercise: "Press Pin. Then, under Settings, choose the method auto. Repeat with 10 jobs and with 300.",
    answer:
      "With 100 users it gives 1.000 s where the truth is 0.819 s: 22% too high. With 10 or 300 users it is within 0.3%. A check at the extremes would have passed it.",
    state: {
      network: { method: "schweitzer" },
      model: {
        name: "At the knee",
        time_unit: "s",
        classes: [{ name: "users", population: 100, think_time: 10 }],
        stations: [{ name: "server", demands: ["0.1"] }],
      },
    },
  },
  {
    id: "overflow",
    title: "Why doubles overflow",
    idea: "Each state of the network has a weight, the product of one demand for each job. Their sum G turns weights into probabilities. A double holds numbers from about 10⁻³⁰⁸ to 10³⁰⁸.",
    question: "Would G fit in a double, for just 200 jobs on two stations?",
    exercise:
      "Press Exact constant and see its length. Then give the demands in seconds, 0.05 and 0.04, and set Jobs to 300.",
    answer:
      "G has 341 digits, so it overflows. In seconds and with 300 jobs it is near 10⁻³⁹⁰, and underflows to zero. Rescaling helps one class, but with several the terms of one sum can lie too far apart. Whole numbers of any length never have the problem.",
    state: {
      model: {
        name: "A long constant",
        time_unit: "ms",
        classes: [{ name: "jobs", population: 200, think_time: 0 }],
        stations: [
          { name: "processor", demands: [50] },
          { name: "disk", demands: [40] },
        ],
      },
    },
  },
  {
    id: "residues",
    title: "How residues recombine",
    idea: "exaq does not compute with long numbers. It solves the model many times over, keeping only remainders by a different prime each time, so the workers need not talk. Remainders by several primes fix one number below their product.",
    question: "Here G leaves 6 when divided by 7, and 12 when divided by 13. It is below 7 × 13. What is it?",
    exercise:
      "Go through 12, 25, 38, … until one leaves 6 by 7, and check it under Exact constant. Then try 3000 jobs, and 30000, and watch the number of primes.",
    answer:
      "G is 90. The Chinese remainder theorem finds it without a search. Ten times the jobs make G ten times as long, which takes ten times the primes. One spare prime checks the result.",
    state: {
      network: { method: "vertex" },
      model: {
        name: "Three jobs",
        classes: [{ name: "jobs", population: 3, think_time: 0 }],
        stations: [
          { name: "first", demands: [1] },
          { name: "second", demands: [2] },
          { name: "third", demands: [3] },
        ],
      },
    },
  },
  {
    id: "memory",
    title: "Memory contention",
    idea: "Programs on separate cores still queue at one memory controller, which takes 9 ns for a request. A stream keeps 8 requests in flight. A pointer chase has only one, since each address comes from the last answer.",
    question: "When the two run together, which suffers?",
    exercise:
      "Set the stream’s Jobs to 0 and press Pin: that is the chase alone. Set them back to 8. The Co-run view does the same for programs whose phases change.",
    answer:
      "The chase loses over half of its throughput, because its one request waits behind the stream’s many. The stream loses about a tenth. The program that causes the contention is not the one that pays for it.",
    state: {
      model: {
        name: "Two cores, one memory",
        time_unit: "ns",
        classes: [
          { name: "stream", population: 8, think_time: 0 },
          { name: "chase", population: 1, think_time: 0 },
        ],
        stations: [
          { name: "core 1", demands: [6, 0] },
          { name: "core 2", demands: [0, 30] },
          { name: "controller", demands: [9, 9] },
        ],
      },
    },
  },
];
