/** One sentence for each term that the page uses. */
export const TERMS = {
  classes: "A class is a kind of job, with its own demand at each station.",
  kind: "A closed class has a fixed number of jobs that return for ever; an open class is a stream of requests from outside.",
  population: "The number of users or jobs of a closed class, thinking or being served.",
  think_time: "The mean pause between the end of one request and the same job's next.",
  arrival_rate: "The mean number of requests of an open class that arrive per unit of time.",
  stations: "A station is a resource at which jobs queue for service, such as a processor or a disk.",
  demands: "The service time that one request needs at a station over all its visits, without waiting.",
  service_times: "The mean service time of one visit to the station, without waiting.",
  visits: "The mean number of times that one request visits the station.",
  routing: "The probability that a job goes next from the row's place to the column's; each row sums to 1.",
  servers:
    "How many jobs the station serves at once from its one queue: a count, or “infinite” for a pure delay.",
  copies: "The number of separate, equal stations that this row stands for, each with these demands.",
  scheduling:
    "The order of service: all jobs at once, in the order of arrival, or by priority, where a preemptive station also interrupts a job.",
  service_variability:
    "The variance of a visit’s service time over the square of its mean: 0 is constant and 1 exponential. Give one number, or one for each class with spaces between.",
  class_variability:
    "The variance of the time between arrivals, or of the think time, over the square of its mean: 0 is constant and 1 exponential.",
  capacity:
    "The most jobs at one copy, waiting and in service. An open job that finds it full is lost, and a closed one waits where it is.",
  priority: "A whole number; higher goes first at a station that is scheduled by priority.",
  loss: "The share of requests that find a station full, and are lost.",
  product_form:
    "The same model with processor sharing, exponential times and no capacities, which needs no simulation.",
  throughput: "The requests completed per unit of time.",
  response_time: "The mean time from a request's start to its end: waiting and service, without thinking.",
  queue_length: "The mean number of jobs at the station, waiting or in service, over all its copies.",
  residence_time: "The mean time that one request spends at the station, waiting or in service.",
  waiting_time: "The residence time less the demand: what a request loses at the station to other jobs.",
  utilization:
    "The share of one copy's capacity that is in use; for infinite servers, the mean number that are busy.",
  mean_power: "The mean watts that one copy of the station draws, from its list of power.",
  constant:
    "The sum of the weights of all the network's states; dividing a weight by it gives a probability.",
} as const;
