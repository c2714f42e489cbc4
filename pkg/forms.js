// From the arguments of the package to the forms that the engine reads. Numbers go as text, so that they stay exact.

const invalid = (message) => Object.assign(new Error(message), { kind: "invalid" });
const text = (value) => (value === undefined ? "" : String(value));

/** A misspelt key must not be dropped in silence. */
export function refuseOthers(others) {
  const [key] = Object.keys(others);
  if (key !== undefined) throw invalid(`${JSON.stringify(key)} is no key of this question`);
}

/** The index of a class, station or pool, which is given by its name or its index. */
function indexOf(kind, wanted, list = []) {
  if (wanted === undefined) return undefined;
  const index = typeof wanted === "number" ? wanted : list.findIndex(({ name }) => name === wanted);
  if (!(index in list)) throw invalid(`the model has no ${kind} ${JSON.stringify(wanted)}`);
  return index;
}

const OF_A_CLASS = ["population", "class_mix", "think_time", "arrival_rate", "demand"];

/** A model's only class or pool need not be named. */
export function sweepForm(model, { vary, class: ofClass, station, pool, from, to, points, values = [], ...others }) {
  refuseOthers(others);
  if (OF_A_CLASS.includes(vary) && model.classes.length === 1) ofClass ??= 0;
  if (vary === "pool_size" && model.pools?.length === 1) pool ??= 0;
  return {
    parameter: vary,
    class: indexOf("class", ofClass, model.classes),
    station: indexOf("station", station, model.stations),
    pool: indexOf("pool", pool, model.pools),
    from: text(from),
    to: text(to),
    points: text(points),
    values: values.map(text),
  };
}

export function savedSweepForm(model, index) {
  indexOf("what-if", index, model.what_if);
  const { parameter, values, ...place } = model.what_if[index];
  return { parameter, ...place, from: "", to: "", points: "", values: values.map(text) };
}

/** The load that grows, or nothing for the usual one. */
export function loadForm(model, vary, ofClass) {
  if (vary === undefined && ofClass === undefined) return undefined;
  const isOpen = model.classes[indexOf("class", ofClass, model.classes)]?.arrival_rate !== undefined;
  return sweepForm(model, { vary: vary ?? (isOpen ? "arrival_rate" : "population"), class: ofClass });
}

export function measure(model, quantity, { of, at, percentile }) {
  return { quantity, class: indexOf("class", of, model.classes), station: indexOf("station", at, model.stations), percentile };
}

export function limitsForm(model, limits) {
  const { response_time, response_time_by_class, wait, wait_by_class, ...rest } = limits;
  const { percentile, loss, utilization, patience = 20, ...others } = rest;
  refuseOthers(others);
  const byClass = (byName = {}) => {
    const times = model.classes.map(() => "");
    for (const [name, time] of Object.entries(byName)) times[indexOf("class", name, model.classes)] = text(time);
    return times;
  };
  return {
    response_time: text(response_time),
    by_class: byClass(response_time_by_class),
    wait: text(wait),
    wait_by_class: byClass(wait_by_class),
    percentile: text(percentile),
    loss: text(loss),
    utilization: text(utilization),
    patience,
  };
}
