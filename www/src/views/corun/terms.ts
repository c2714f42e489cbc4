/** One sentence for each term of a phase. */
export const TERMS = {
  duration: "How long the phase lasts when the workload runs alone.",
  utilization: "The share of the controller's capacity that the phase uses.",
  throughput: "The requests that the controller serves per ns, when the workload runs alone.",
  latency: "The mean time that a request spends at the controller, without the DRAM's fixed latency.",
  count: "The mean number of requests at the controller, waiting or in service.",
  requests: "How many requests cycle between the core and the controller; more of them queue more.",
  gap: "The core's mean service time: how long it computes before it sends its next request.",
  active:
    "The share of the phase's time in which it sends requests: the shorter its bursts, the longer they queue.",
} as const;
