/** One sentence for each term that the page uses. */
export const TERMS = {
  classes:
    "A class is one kind of request, such as a search or a checkout, with its own work at each station.",
  kind: "Users wait for each answer, think, and ask again; textbooks call that a closed class. Arrivals come at their own rate, however slow the answers are: an open class.",
  population: "The number of users, thinking or waiting for an answer. Textbooks call it the population.",
  think_time: "The mean pause between an answer and the same user’s next request.",
  arrival_rate: "The mean number of requests that arrive per unit of time.",
  stations: "A station is anything that requests spend time at: pods, a database, a disk, an outside call.",
  demands:
    "The time that one request takes at a station when nothing else is there, such as its CPU time. Textbooks call it the demand. You can type a unit, as in 30 ms.",
  service_times: "The mean service time of one visit to the station, without waiting.",
  visits: "The mean number of times that one request visits the station.",
  routing: "The probability that a job goes next from the row's place to the column's; each row sums to 1.",
  servers:
    "How many requests the station works on at once, such as its cores; “infinite” for an outside call.",
  replicas:
    "Equal stations that share the load, such as pods. Each has this many servers and a queue of its own.",
  copies: "Equal stations that each get all of this work. For pods that share the load, use replicas.",
  call: "An outside call has no queue here. How much its time varies changes no mean, but it decides the percentiles.",
  pool: "A request holds one of the pool’s places while it is at these stations, and waits in line while none is free.",
  fork: "A request runs all branches at the same time, and goes on when the slowest has ended. Textbooks call it fork and join.",
  timeout: "A request that has waited this long for a server gives up, and counts as lost.",
  timeout_variability: "0 for a fixed limit, and 1 for callers whose patience varies at random (Erlang A).",
  scheduling:
    "The order of service: all requests at once (processor sharing), in the order of arrival, or by priority, where a preemptive station also interrupts a job.",
  service_variability:
    "The variance of a visit’s service time over the square of its mean: 0 is constant and 1 exponential. Give one number, or one for each class with spaces between.",
  class_variability:
    "The variance of the time between arrivals, or of the think time, over the square of its mean: 0 is constant and 1 exponential.",
  capacity:
    "The most requests at the station, waiting and in service. An arrival that finds it full is lost, and a user waits where it is. To make requests wait for a connection, add a pool instead.",
  priority: "A whole number; higher goes first at a station that is scheduled by priority.",
  loss: "The share of requests that are turned away or give up.",
  product_form:
    "The same model with shared servers, exponential times, and no pools, parallel calls or limits. It has product form, so it needs no simulation.",
  throughput: "The requests completed per unit of time.",
  response_time: "The mean time from a request's start to its end: waiting and service, without thinking.",
  wait: "The mean time that a request loses to others: all of its time that is neither work nor an outside call.",
  load: "All users and arrivals times this. It is the same factor as the slider’s.",
  percentile: "95 in 100 completed requests take at most this long.",
  queue_length:
    "The mean number of requests at the station, waiting or in service, over all its replicas. Textbooks call it the queue length.",
  residence_time:
    "The mean time that one request spends at the station, waiting or in service. Textbooks call it the residence time.",
  waiting_time: "The residence time less the work: what a request loses at the station to others.",
  utilization:
    "The share of the station’s capacity that is in use, which textbooks call its utilization. For an outside call, the mean number under way.",
  mean_power: "The mean watts that one copy or replica of the station draws, from its list of power.",
  constant:
    "The sum of the weights of all the network's states; dividing a weight by it gives a probability.",
} as const;
